#include "cli/crash.h"

#include "registry/instance.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static struct {
    int number;
    const char *deed;
    struct sigaction earlier; /* a sanitizer's or MPI's */
} fatal[] = {
    {.number = SIGSEGV, .deed = "crashed (segmentation fault)"},
    {.number = SIGBUS, .deed = "crashed (bus error)"},
    {.number = SIGFPE, .deed = "crashed (arithmetic fault)"},
    {.number = SIGILL, .deed = "crashed (illegal instruction)"},
    {.number = SIGTRAP, .deed = "crashed (trap)"},
    {.number = SIGABRT, .deed = "crashed (abort)"},
};

/* Safe in a signal handler. Threads tend to crash together: the first speaks, in one write. */
static void accuse(const ripa_plugin *plugin, const char *deed)
{
    static atomic_flag spoken = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&spoken)) {
        (void)sleep(1);
        return;
    }
    const char *const parts[] = {"\nripa: the ",
                                 plugin->kind,
                                 " plugin '",
                                 plugin->name,
                                 "' ",
                                 deed,
                                 "; 'ripa plugin check' may show why\n"};
    char message[1024];
    size_t length = 0;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        for (const char *at = parts[i]; *at && length < sizeof message; at++)
            message[length++] = *at;
    const ssize_t written = write(STDERR_FILENO, message, length);
    (void)written;
}

static void on_fatal_signal(int number)
{
    const ripa_plugin *plugin = ripa_running_plugin;
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        if (fatal[i].number != number)
            continue;
        if (plugin)
            accuse(plugin, fatal[i].deed);
        (void)sigaction(number, &fatal[i].earlier, NULL);
    }
    (void)raise(number);
}

static void on_exit_call(void)
{
    const ripa_plugin *plugin = ripa_running_plugin;
    if (!plugin)
        return;
    accuse(plugin, "called exit()");
    _exit(EXIT_FAILURE);
}

void ripa_watch_for_crashes(void)
{
    /* The handler needs a stack of its own when the fault is that the stack has run out. */
    static char spare_stack[1 << 16];
    stack_t current;
    if (sigaltstack(NULL, &current) == 0 && (current.ss_flags & SS_DISABLE))
        (void)sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    const struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        (void)sigaction(fatal[i].number, &action, &fatal[i].earlier);
    (void)atexit(on_exit_call);
}
