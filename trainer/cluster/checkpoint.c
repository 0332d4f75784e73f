#include "cluster/checkpoint.h"

#include "clock.h"
#include "file.h"
#include "hash.h"
#include "message.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A kill loses at most this fraction of the run, or this many seconds, unless saving that often
   would take more than the last fraction of the time. */
static const double MOST_LOST_FRACTION = 0.1, MOST_LOST_SECONDS = 30, MOST_SAVING_FRACTION = 0.02;

/* The header opens with two texts, each padded with zeros. Release 0.1.0 has its own version as the
 * second, and after that the state as it lay in memory. */
enum { TEXT_SIZE = 16, TEXTS_SIZE = 2 * TEXT_SIZE };
static const char MAGIC[TEXT_SIZE] = "supn checkpoint", FORMAT[TEXT_SIZE] = "format 1";

void supn_checkpoint_word(supn_checkpoint *checkpoint, uint64_t *word) {
    uint64_t stored = htole64(checkpoint->loading ? 0 : *word);
    if (!checkpoint->loading) {
        supn_text_append(&checkpoint->bytes, (const char *)&stored, sizeof stored);
        return;
    }
    checkpoint->damaged |= checkpoint->bytes.length - checkpoint->position < sizeof stored;
    if (!checkpoint->damaged) {
        memcpy(&stored, checkpoint->bytes.data + checkpoint->position, sizeof stored);
        checkpoint->position += sizeof stored;
    }
    *word = le64toh(stored);
}

void supn_checkpoint_count(supn_checkpoint *checkpoint, size_t *count, size_t most) {
    uint64_t word = checkpoint->loading ? 0 : *count;
    supn_checkpoint_word(checkpoint, &word);
    checkpoint->damaged |= word > most;
    *count = word > most ? 0 : (size_t)word;
}

void supn_checkpoint_flag(supn_checkpoint *checkpoint, bool *flag) {
    size_t count = !checkpoint->loading && *flag;
    supn_checkpoint_count(checkpoint, &count, 1);
    *flag = count;
}

void supn_checkpoint_numbers(supn_checkpoint *checkpoint, double *numbers, size_t count) {
    for (size_t k = 0; k < count; k++) {
        uint64_t bits;
        memcpy(&bits, &numbers[k], sizeof bits);
        supn_checkpoint_word(checkpoint, &bits);
        memcpy(&numbers[k], &bits, sizeof bits);
    }
}

static void transfer_identity(supn_checkpoint *checkpoint, supn_identity *identity) {
    supn_checkpoint_word(checkpoint, &identity->data);
    supn_checkpoint_word(checkpoint, &identity->options);
}

static void start_bytes(supn_checkpoint *checkpoint) {
    free(checkpoint->bytes.data);
    checkpoint->bytes = (supn_text){0};
    supn_text_append(&checkpoint->bytes, MAGIC, TEXT_SIZE);
    supn_text_append(&checkpoint->bytes, FORMAT, TEXT_SIZE);
    transfer_identity(checkpoint, &checkpoint->identity);
}

static supn_status write_bytes(supn_checkpoint *checkpoint, supn_error *error) {
    uint64_t hash = supn_hash_bytes(0, checkpoint->bytes.data, checkpoint->bytes.length);
    supn_checkpoint_word(checkpoint, &hash);
    return supn_file_write(checkpoint->path, &checkpoint->bytes, error);
}

static supn_status check_header(supn_checkpoint *checkpoint, supn_error *error) {
    const supn_text *bytes = &checkpoint->bytes;
    if (bytes->length < TEXT_SIZE || memcmp(bytes->data, MAGIC, TEXT_SIZE) != 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s is not a checkpoint", checkpoint->path);
    SUPN_TRY(
        supn_checkpoint_check(checkpoint, bytes->length >= TEXTS_SIZE + sizeof(uint64_t), error));
    if (memcmp(bytes->data + TEXT_SIZE, FORMAT, TEXT_SIZE) != 0)
        return SUPN_FAIL(
            error, SUPN_ERROR_INPUT,
            "the checkpoint %s was made by another version of supn (%.*s), and supn %s cannot read "
            "it; finish the fit with that version, or name another checkpoint",
            checkpoint->path, TEXT_SIZE, bytes->data + TEXT_SIZE, SUPN_VERSION);
    return SUPN_OK;
}

static supn_status read_bytes(supn_checkpoint *checkpoint, uint64_t *hash, supn_error *error) {
    supn_text *bytes = &checkpoint->bytes;
    SUPN_TRY(supn_file_read(checkpoint->path, bytes, error));
    SUPN_TRY(check_header(checkpoint, error));
    checkpoint->loading = true;
    checkpoint->position = bytes->length - sizeof *hash;
    supn_checkpoint_word(checkpoint, hash);
    bytes->length -= sizeof *hash;

    supn_identity found;
    checkpoint->position = TEXTS_SIZE;
    transfer_identity(checkpoint, &found);
    SUPN_TRY(supn_checkpoint_check(checkpoint,
                                   *hash == supn_hash_bytes(0, bytes->data, bytes->length), error));
    if (found.data != checkpoint->identity.data || found.options != checkpoint->identity.options)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the checkpoint %s was made %s", checkpoint->path,
                         found.data != checkpoint->identity.data ? "from other data"
                                                                 : "with other options");
    checkpoint->loading = checkpoint->position < bytes->length;
    return SUPN_OK;
}

supn_status supn_checkpoint_open(supn_checkpoint *checkpoint, supn_ranks *ranks,
                                 supn_error *error) {
    checkpoint->writes = supn_ranks_leads(ranks);
    checkpoint->opened = supn_clock();
    const char *path = checkpoint->path;
    struct stat file;
    const bool exists = stat(path, &file) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(file.st_mode)))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a checkpoint is a plain file, not '%s'",
                         path);
    if (exists && !checkpoint->resume)
        return SUPN_FAIL(error, SUPN_ERROR_FILE,
                         "%s exists; resume from it, remove it, or name another checkpoint", path);
    uint64_t hash = 0;
    if (exists)
        SUPN_TRY(read_bytes(checkpoint, &hash, error));
    SUPN_TRY(supn_ranks_match(ranks, hash, "checkpoint", error));
    if (checkpoint->resume)
        supn_message(checkpoint->reporter, SUPN_FIT_NOTE, "resume:  %s %s",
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

supn_status supn_checkpoint_check(supn_checkpoint *checkpoint, bool plausible, supn_error *error) {
    checkpoint->damaged |= !plausible;
    if (!checkpoint->damaged)
        return SUPN_OK;
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the checkpoint %s is damaged", checkpoint->path);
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
        supn_message(checkpoint->reporter, SUPN_FIT_WARNING, "%s; the fit goes on",
                     trouble.message);
    checkpoint->warned = failed;
    const double now = supn_clock();
    checkpoint->due =
        now + fmax(fmin(MOST_LOST_FRACTION * (now - checkpoint->opened), MOST_LOST_SECONDS),
                   (now - checkpoint->begun) / MOST_SAVING_FRACTION);
    return SUPN_OK;
}
