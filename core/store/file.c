#include "store/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

ripa_path ripa_path_in(const char *folder, const char *name)
{
    ripa_path path;
    const size_t length = strlen(folder);
    const bool has_slash = length > 0 && folder[length - 1] == '/';
    (void)snprintf(path.text, sizeof path.text, "%s%s%s", folder, has_slash ? "" : "/", name);
    return path;
}

ripa_path ripa_draft_of(const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    ripa_path draft;
    (void)snprintf(draft.text, sizeof draft.text, "%.*s.%s.part", (int)(name - path), path, name);
    return draft;
}

ripa_status ripa_file_failure(ripa_error *error, const char *verb, const char *path)
{
    (void)ripa_fail(error, RIPA_FAILED, "cannot %s %s: %s", verb, path, strerror(errno));
    return RIPA_FAILED;
}

bool ripa_make_folders(const char *path)
{
    ripa_path partial = ripa_path_in(path, "");
    struct stat about;
    for (char *slash = strchr(partial.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (lstat(partial.text, &about) != 0 && mkdir(partial.text, 0777) != 0 && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return access(partial.text, W_OK | X_OK) == 0;
}

static bool reaches_disk(const char *path)
{
    const int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool synced = fsync(file) == 0 || errno == EINVAL; /* not every file system can */
    return close(file) == 0 && synced;
}

ripa_status ripa_publish(const char *path, ripa_status status, bool durable, ripa_error *error)
{
    const ripa_path draft = ripa_draft_of(path);
    if (status == RIPA_OK && ((durable && !reaches_disk(draft.text)) || rename(draft.text, path)))
        status = ripa_file_failure(error, "write", path);
    if (status != RIPA_OK)
        (void)unlink(draft.text);
    return status;
}

ripa_status ripa_write_whole(const char *path, ripa_file_writer *writer, void *context,
                             ripa_error *error)
{
    const ripa_path draft = ripa_draft_of(path);
    (void)unlink(draft.text);
    FILE *file = fopen(draft.text, "wxe");
    if (!file)
        return ripa_file_failure(error, "write", path);
    ripa_status status = writer(context, file, error);
    /* The system's reason says more than that of a writer which only saw the stream fail. */
    const bool broken = fflush(file) != 0 || ferror(file);
    if (fclose(file) != 0 || broken)
        status = ripa_file_failure(error, "write", path);
    return ripa_publish(path, status, false, error);
}
