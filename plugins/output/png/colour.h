/* Colours. The ramps are straight in the lightness of Oklab (Ottosson 2020), so that equal steps
 * in value look equal, in grey print and to the colour-blind too. */
#ifndef RIPA_PNG_COLOUR_H
#define RIPA_PNG_COLOUR_H

#include <stddef.h>
#include <stdint.h>

typedef uint32_t ripa_colour; /* 0xRRGGBB */

enum {
    RIPA_WHITE = 0xffffff,
    RIPA_INK = 0x1a1a1a,
    RIPA_FAINT_INK = 0x666666,
    RIPA_GRID_GREY = 0xe6e6e6,
    RIPA_WATER_FILL = 0xd7e9f7,
    RIPA_GROUND_FILL = 0xd9cdb8,
    RIPA_GROUND_EDGE = 0x7a6a50
};

typedef enum ripa_ramp {
    RIPA_COOL,   /* violet, teal, yellow */
    RIPA_WARM,   /* indigo, red, yellow */
    RIPA_SIGNED, /* blue, white, red */
    RIPA_LAND,   /* shadow to sunlight */
    RIPA_RAMPS
} ripa_ramp;

/* `position` runs from 0 to 1. */
ripa_colour ripa_ramp_colour(ripa_ramp ramp, double position);

enum { RIPA_LINE_COLOURS = 7 };

/* Repeats after RIPA_LINE_COLOURS. */
ripa_colour ripa_line_colour(size_t index);

static inline int ripa_channel(ripa_colour colour, unsigned channel)
{
    return (int)(colour >> (16 - 8 * channel) & 255U);
}

#endif
