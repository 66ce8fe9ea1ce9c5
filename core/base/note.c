#include "base/note.h"

#include <stdarg.h>
#include <stdio.h>

static ripa_listener *current_listener;
static void *current_context;

void ripa_listen(ripa_listener *listener, void *context)
{
    current_listener = listener;
    current_context = context;
}

void ripa_note(const char *format, ...)
{
    if (!current_listener)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    current_listener(current_context, message);
}
