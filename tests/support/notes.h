/* The notes that the library gives, one a line. */
#ifndef RIPA_TESTS_NOTES_H
#define RIPA_TESTS_NOTES_H

#include "base/note.h"

#include <stdio.h>
#include <string.h>

enum { NOTES_ROOM = 4096 };

static inline void append_note(void *notes, const char *message)
{
    const size_t used = strlen(notes);
    (void)snprintf((char *)notes + used, NOTES_ROOM - used, "%s\n", message);
}

/* Returns an empty text, which grows with each later note. */
static inline const char *collect_notes(void)
{
    static char notes[NOTES_ROOM];
    notes[0] = '\0';
    ripa_listen(append_note, notes);
    return notes;
}

#endif
