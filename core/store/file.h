/* Files that appear whole or not at all: written under a draft's name, then renamed. */
#ifndef RIPA_STORE_FILE_H
#define RIPA_STORE_FILE_H

#include <limits.h>
#include <ripa/output.h>
#include <stdbool.h>

/* One that would be too long is cut to a length that the system refuses. */
typedef struct ripa_path {
    char text[PATH_MAX + 1];
} ripa_path;

ripa_path ripa_path_in(const char *folder, const char *name);

/* "folder/.name.part" for "folder/name". */
ripa_path ripa_draft_of(const char *path);

/* "cannot <verb> <path>: <what errno says>", as RIPA_FAILED. */
ripa_status ripa_file_failure(ripa_error *error, const char *verb, const char *path);

/* Makes the folder and its parents. False, with errno set, if it cannot then be written in. */
bool ripa_make_folders(const char *path);

/* Puts the draft in the file's place if `status` is RIPA_OK, and else removes it. With `durable`
 * its bytes reach the disk first. */
ripa_status ripa_publish(const char *path, ripa_status status, bool durable, ripa_error *error);

/* On failure an earlier file of that name stays as it was. */
ripa_status ripa_write_whole(const char *path, ripa_file_writer *writer, void *context,
                             ripa_error *error);

#endif
