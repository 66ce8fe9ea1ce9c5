/* Lists of words in one text, "local|global", as descriptors give them. A null list is empty. */
#ifndef RIPA_REGISTRY_WORDS_H
#define RIPA_REGISTRY_WORDS_H

#include "base/text.h"

typedef struct ripa_word {
    char text[128];
} ripa_word;

/* False past the last word. */
bool ripa_word_at(const char *list, int32_t index, ripa_word *word);

/* -1 if it is not in the list. */
int32_t ripa_word_index(const char *list, const char *text);

/* Appends "a, b or c". */
void ripa_append_words(ripa_buffer *text, const char *list);

void ripa_guess_offer_words(ripa_guess *guess, const char *list);

/* The word nearest to a mistyped one. */
ripa_guess ripa_guess_word(const char *list, const char *typed);

#endif
