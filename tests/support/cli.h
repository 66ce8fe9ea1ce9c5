/* Runs the built program as a user would.
 *
 * A test's first call moves it into an empty temporary folder. The folder, and all memory returned
 * here, go when the test ends. Whatever cannot be done fails the test. */
#ifndef RIPA_TESTS_CLI_H
#define RIPA_TESTS_CLI_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#define CLI_FORMAT __attribute__((format(printf, 1, 2)))

typedef struct cli_result {
    int status; /* the exit status, or 128 + N if signal N killed it */
    const char *out, *err;
} cli_result;

/* `ripa` with these arguments, quoted as for sh: cli_run("run case.yaml -s 'mesh.cells=%d'", n). */
CLI_FORMAT cli_result cli_run(const char *format, ...);
/* The same, and the test fails unless the status is 0. */
CLI_FORMAT cli_result cli_ok(const char *format, ...);
/* Any sh command, with `ripa` on PATH and RIPA_SOURCE_DIR and RIPA_BUILD_DIR set. */
CLI_FORMAT cli_result cli_shell(const char *format, ...);
/* cli_run in two halves, to send signals between them. */
CLI_FORMAT pid_t cli_start(const char *format, ...);
cli_result cli_wait(pid_t process);

/* Fails the test unless the status is this one and stderr has these words. */
void cli_expect_failure(cli_result result, int status, const char *words);

/* The temporary folder, which is also the working directory. */
const char *cli_folder(void);
CLI_FORMAT const char *cli_text(const char *format, ...);
void cli_write(const char *path, const char *text);
const char *cli_read(const char *path);
bool cli_exists(const char *path);
int cli_occurrences(const char *text, const char *words);

/* From RUN/summary.json, by dotted key: cli_summary("out", "errors.surface.l1"). */
double cli_summary(const char *run, const char *key);
const char *cli_summary_text(const char *run, const char *key);

/* CSV with a header: cli_csv(cli_ok("sample out --line 0:1").out), cli_csv(cli_read(...)). */
typedef struct cli_table {
    size_t rows, columns;
    const char **cells; /* [1 + row][column], unquoted; the header is first */
} cli_table;

cli_table cli_csv(const char *text);
const char *cli_cell(cli_table table, size_t row, const char *column);
double cli_number(cli_table table, size_t row, const char *column);

#endif
