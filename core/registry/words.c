#include "registry/words.h"

#include <string.h>

bool ripa_word_at(const char *list, int32_t index, ripa_word *word)
{
    for (; list && index > 0; index--) {
        list = strchr(list, '|');
        list = list ? list + 1 : NULL;
    }
    if (!list || !*list)
        return false;
    (void)snprintf(word->text, sizeof word->text, "%.*s", (int)strcspn(list, "|"), list);
    return true;
}

int32_t ripa_word_index(const char *list, const char *text)
{
    ripa_word word;
    for (int32_t i = 0; ripa_word_at(list, i, &word); i++)
        if (strcmp(word.text, text) == 0)
            return i;
    return -1;
}

void ripa_append_words(ripa_buffer *text, const char *list)
{
    ripa_word word, next;
    for (int32_t i = 0; ripa_word_at(list, i, &word); i++) {
        const char *joint = ripa_word_at(list, i + 1, &next) ? ", " : " or ";
        ripa_append(text, "%s%s", i > 0 ? joint : "", word.text);
    }
}

void ripa_guess_offer_words(ripa_guess *guess, const char *list)
{
    ripa_word word;
    for (int32_t i = 0; ripa_word_at(list, i, &word); i++)
        ripa_guess_offer(guess, word.text);
}

ripa_guess ripa_guess_word(const char *list, const char *typed)
{
    ripa_guess guess = {.word = typed};
    ripa_guess_offer_words(&guess, list);
    return guess;
}
