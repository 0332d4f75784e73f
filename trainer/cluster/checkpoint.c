#include "cluster/checkpoint.h"

#include "clock.h"
#include "file.h"
#include "hash.h"
#include "message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A kill loses at most this share of the run, or this many seconds, unless saving that often would
   take more than this share of the time. */
static const double MOST_LOST_SHARE = 0.1, MOST_LOST_SECONDS = 30, MOST_SAVING_SHARE = 0.02;

typedef struct header {
    char magic[16], version[16];
    supn_identity identity;
} header;

static header header_of(const supn_checkpoint *checkpoint) {
    return (header){"supn checkpoint", SUPN_VERSION, checkpoint->identity};
}

static void start_bytes(supn_checkpoint *checkpoint) {
    const header head = header_of(checkpoint);
    free(checkpoint->bytes.data);
    checkpoint->bytes = (supn_text){0};
    supn_text_append(&checkpoint->bytes, (const char *)&head, sizeof head);
}

static supn_status write_bytes(supn_checkpoint *checkpoint, supn_error *error) {
    supn_text *bytes = &checkpoint->bytes;
    const uint64_t hash = supn_hash_bytes(0, bytes->data, bytes->length);
    supn_text_append(bytes, (const char *)&hash, sizeof hash);
    return supn_file_write(checkpoint->options->checkpoint, bytes, error);
}

static supn_status read_bytes(supn_checkpoint *checkpoint, uint64_t *hash, supn_error *error) {
    const char *path = checkpoint->options->checkpoint;
    supn_text *bytes = &checkpoint->bytes;
    const header wanted = header_of(checkpoint);
    header found;
    SUPN_TRY(supn_file_read(path, bytes, error));
    if (bytes->length < sizeof found.magic ||
        memcmp(bytes->data, wanted.magic, sizeof found.magic) != 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s is not a checkpoint", path);
    SUPN_TRY(
        supn_checkpoint_check(checkpoint, bytes->length >= sizeof found + sizeof *hash, error));
    bytes->length -= sizeof *hash;
    memcpy(hash, bytes->data + bytes->length, sizeof *hash);
    memcpy(&found, bytes->data, sizeof found);
    SUPN_TRY(supn_checkpoint_check(checkpoint,
                                   *hash == supn_hash_bytes(0, bytes->data, bytes->length), error));
    const char *other = memcmp(found.version, wanted.version, sizeof found.version) != 0
                            ? "by another version of supn"
                        : found.identity.data != wanted.identity.data       ? "from other data"
                        : found.identity.options != wanted.identity.options ? "with other options"
                                                                            : NULL;
    if (other)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the checkpoint %s was made %s", path, other);
    checkpoint->position = sizeof found;
    checkpoint->loading = bytes->length > sizeof found;
    return SUPN_OK;
}

supn_status supn_checkpoint_open(const supn_fit_options *options, supn_identity identity,
                                 supn_ranks *ranks, supn_checkpoint *checkpoint,
                                 supn_error *error) {
    *checkpoint = (supn_checkpoint){.options = options,
                                    .identity = identity,
                                    .writes = supn_ranks_leads(ranks),
                                    .opened = supn_clock()};
    const char *path = options->checkpoint;
    struct stat file;
    const bool exists = stat(path, &file) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(file.st_mode)))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a checkpoint is a plain file, not '%s'",
                         path);
    if (exists && !options->resume)
        return SUPN_FAIL(error, SUPN_ERROR_FILE,
                         "%s exists; resume from it, remove it, or name another checkpoint", path);
    uint64_t hash = 0;
    if (exists)
        SUPN_TRY(read_bytes(checkpoint, &hash, error));
    SUPN_TRY(supn_ranks_match(ranks, hash, "checkpoint", error));
    if (options->resume)
        supn_message(options, SUPN_FIT_NOTE, "resume:  %s %s",
                     checkpoint->loading ? "from" : "starting afresh, with nothing saved in", path);
    if (exists || !checkpoint->writes)
        return SUPN_OK;
    start_bytes(checkpoint); /* with no state, to learn now whether it can be written */
    return write_bytes(checkpoint, error);
}

void supn_checkpoint_close(supn_checkpoint *checkpoint) {
    free(checkpoint->bytes.data);
    *checkpoint = (supn_checkpoint){0};
}

bool supn_checkpoint_begin(supn_checkpoint *checkpoint, bool urgent) {
    if (!checkpoint || !checkpoint->writes || !(urgent || supn_clock() >= checkpoint->due))
        return false;
    checkpoint->begun = supn_clock();
    start_bytes(checkpoint);
    return true;
}

void supn_checkpoint_transfer(supn_checkpoint *checkpoint, void *data, size_t length) {
    if (!checkpoint->loading) {
        supn_text_append(&checkpoint->bytes, data, length);
    } else if (length > checkpoint->bytes.length - checkpoint->position) {
        checkpoint->damaged = true;
    } else {
        memcpy(data, checkpoint->bytes.data + checkpoint->position, length);
        checkpoint->position += length;
    }
}

supn_status supn_checkpoint_check(supn_checkpoint *checkpoint, bool plausible, supn_error *error) {
    checkpoint->damaged |= !plausible;
    if (!checkpoint->damaged)
        return SUPN_OK;
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the checkpoint %s is damaged",
                     checkpoint->options->checkpoint);
}

supn_status supn_checkpoint_end(supn_checkpoint *checkpoint, supn_error *error) {
    if (checkpoint->loading) {
        checkpoint->loading = false;
        return supn_checkpoint_check(checkpoint, checkpoint->position == checkpoint->bytes.length,
                                     error);
    }
    supn_error trouble;
    const bool failed = write_bytes(checkpoint, &trouble) != SUPN_OK;
    if (failed && !checkpoint->warned)
        supn_message(checkpoint->options, SUPN_FIT_WARNING, "%s; the fit goes on", trouble.message);
    checkpoint->warned = failed;
    const double now = supn_clock();
    checkpoint->due =
        now + fmax(fmin(MOST_LOST_SHARE * (now - checkpoint->opened), MOST_LOST_SECONDS),
                   (now - checkpoint->begun) / MOST_SAVING_SHARE);
    return SUPN_OK;
}
