#include "support/cli.h"

#include "base/memory.h"

#include <cJSON.h>
#include <criterion/criterion.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* `root` holds the working folder and, beside it, what the commands printed. */
static const char *root, *folder;
static ripa_pool pool;

static char *text_of(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));

static char *text_of(const char *format, va_list arguments)
{
    char *text = NULL;
    cr_assert_geq(vasprintf(&text, format, arguments), 0);
    char *kept = ripa_pool_copy_text(&pool, text);
    free(text);
    return kept;
}

#define FORMAT_INTO(text, format)                                                                  \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    const char *const text = text_of(format, arguments);                                           \
    va_end(arguments)

const char *cli_text(const char *format, ...)
{
    FORMAT_INTO(text, format);
    return text;
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk)
{
    (void)info, (void)type, (void)walk;
    (void)remove(path);
    return 0;
}

static void clean_up(void)
{
    (void)nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    ripa_pool_release(&pool);
}

const char *cli_folder(void)
{
    if (folder)
        return folder;
    (void)setenv("RIPA_SOURCE_DIR", CLI_SOURCE_DIR, 0);
    (void)setenv("RIPA_BUILD_DIR", CLI_BUILD_DIR, 0);
    const char *temporary = getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp";
    root = mkdtemp(ripa_pool_copy_text(&pool, cli_text("%s/ripa-test-XXXXXX", temporary)));
    cr_assert_not_null(root);
    cr_assert_eq(atexit(clean_up), 0);
    folder = cli_text("%s/work", root);
    cr_assert(mkdir(folder, 0777) == 0 && chdir(folder) == 0);
    (void)setenv("PATH", cli_text("%s:%s", CLI_BUILD_DIR, getenv("PATH")), 1);
    /* The developer's own settings must not reach the program. */
    (void)setenv("XDG_CONFIG_HOME", cli_text("%s/config", root), 1);
    (void)unsetenv("RIPA_PLUGIN_PATH");
    return folder;
}

static pid_t start(const char *command)
{
    (void)cli_folder();
    const char *script =
        cli_text("exec </dev/null >'%s'/$$.out 2>'%s'/$$.err\n%s", root, root, command);
    const pid_t process = fork();
    cr_assert_geq(process, 0);
    if (process == 0) {
        execl("/bin/sh", "sh", "-c", script, (char *)NULL);
        _exit(127);
    }
    return process;
}

static const char *printed(pid_t process, const char *stream)
{
    const char *path = cli_text("%s/%d.%s", root, (int)process, stream);
    return cli_exists(path) ? cli_read(path) : "";
}

cli_result cli_wait(pid_t process)
{
    int status = 0;
    cr_assert_eq(waitpid(process, &status, 0), process);
    return (cli_result){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                        printed(process, "out"), printed(process, "err")};
}

pid_t cli_start(const char *format, ...)
{
    FORMAT_INTO(text, format);
    return start(cli_text("exec ripa %s", text));
}

cli_result cli_run(const char *format, ...)
{
    FORMAT_INTO(text, format);
    return cli_wait(cli_start("%s", text));
}

cli_result cli_ok(const char *format, ...)
{
    FORMAT_INTO(text, format);
    const cli_result result = cli_run("%s", text);
    cr_assert_eq(result.status, 0, "ripa %s: status %d\n%s", text, result.status, result.err);
    return result;
}

cli_result cli_shell(const char *format, ...)
{
    FORMAT_INTO(text, format);
    return cli_wait(start(text));
}

void cli_expect_failure(cli_result result, int status, const char *words)
{
    cr_expect_eq(result.status, status, "status %d, not %d:\n%s", result.status, status,
                 result.err);
    cr_expect_not_null(strstr(result.err, words), "no \"%s\" in:\n%s", words, result.err);
}

void cli_write(const char *path, const char *text)
{
    (void)cli_folder();
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file, "cannot write %s", path);
    cr_assert(fputs(text, file) >= 0 && fclose(file) == 0);
}

const char *cli_read(const char *path)
{
    (void)cli_folder();
    FILE *file = fopen(path, "r");
    struct stat info;
    cr_assert(file && fstat(fileno(file), &info) == 0, "cannot read %s", path);
    char *text = RIPA_NEW(&pool, char, info.st_size + 1);
    cr_assert_eq(fread(text, 1, info.st_size, file), (size_t)info.st_size);
    (void)fclose(file);
    return text;
}

int cli_occurrences(const char *text, const char *words)
{
    int count = 0;
    for (; (text = strstr(text, words)); text++)
        count++;
    return count;
}

bool cli_exists(const char *path)
{
    (void)cli_folder();
    return access(path, F_OK) == 0;
}

/* The value as text; numbers keep all their digits. */
const char *cli_summary_text(const char *run, const char *key)
{
    cJSON *summary = cJSON_Parse(cli_read(cli_text("%s/summary.json", run)));
    const cJSON *item = summary;
    char *rest = ripa_pool_copy_text(&pool, key);
    for (const char *name = NULL; (name = strsep(&rest, "."));)
        item = cJSON_IsArray(item) ? cJSON_GetArrayItem(item, (int)strtol(name, NULL, 10))
                                   : cJSON_GetObjectItemCaseSensitive(item, name);
    const char *text = cJSON_IsNumber(item)   ? cli_text("%.17g", item->valuedouble)
                       : cJSON_IsString(item) ? cli_text("%s", item->valuestring)
                                              : NULL;
    cJSON_Delete(summary);
    cr_assert_not_null(text, "%s/summary.json has no value %s", run, key);
    return text;
}

static double number_in(const char *text, const char *name)
{
    char *end = NULL;
    const double number = strtod(text, &end);
    if (end == text || *end != 0) /* not cr_assert: each one that passes costs a message */
        cr_assert_fail("%s is '%s', not a number", name, text);
    return number;
}

double cli_summary(const char *run, const char *key)
{
    return number_in(cli_summary_text(run, key), key);
}

cli_table cli_csv(const char *text)
{
    size_t most = 1, count = 0;
    for (const char *c = text; *c; c++)
        most += *c == ',' || *c == '\n';
    cli_table table = {.cells = RIPA_NEW(&pool, const char *, most)};
    char *out = RIPA_NEW(&pool, char, strlen(text) + 1);
    const char *cell = out;
    bool quoted = false;
    for (const char *c = text; *c; c++) {
        if (*c == '"' && !(quoted && c[1] == '"')) {
            quoted = !quoted;
        } else if (quoted || (*c != ',' && *c != '\n')) {
            c += *c == '"';
            *out++ = *c;
        } else {
            table.cells[count++] = cell;
            cell = ++out;
            if (*c == '\n' && table.columns == 0)
                table.columns = count;
            else if (*c == '\n' && count != table.columns * (++table.rows + 1))
                cr_assert_fail("row %zu does not have %zu cells", table.rows, table.columns);
        }
    }
    cr_assert(table.columns > 0 && cell == out, "not a whole CSV file:\n%.200s", text);
    return table;
}

const char *cli_cell(cli_table table, size_t row, const char *column)
{
    for (size_t c = 0; c < table.columns && row < table.rows; c++)
        if (strcmp(table.cells[c], column) == 0)
            return table.cells[(row + 1) * table.columns + c];
    cr_assert_fail("no row %zu of a column '%s' among %zu rows", row, column, table.rows);
    return "";
}

double cli_number(cli_table table, size_t row, const char *column)
{
    return number_in(cli_cell(table, row, column), column);
}
