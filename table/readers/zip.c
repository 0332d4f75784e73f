#include "readers/zip.h"

#include "spelling.h"

#include <minizip/unzip.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 1024, LONGEST_READ = 1 << 30 /* minizip counts in an int */ };

static supn_status damaged(const supn_zip *zip, supn_error *error) {
    if (zip->current)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: '%s' in the zip archive is damaged, encrypted, or compressed by "
                         "another method than deflate",
                         zip->origin, zip->current->name);
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the zip archive is cut short or damaged",
                     zip->origin);
}

static supn_status add_member(supn_zip *zip, supn_error *error) {
    char name[LONGEST_NAME + 1] = "";
    unz_file_info64 info;
    if (unzGetCurrentFileInfo64(zip->archive, &info, name, LONGEST_NAME, NULL, 0, NULL, 0))
        return damaged(zip, error);
    supn_zip_member *member = &zip->members[zip->count++];
    *member = (supn_zip_member){strdup(name), info.uncompressed_size, unzGetOffset64(zip->archive)};
    return member->name ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

supn_status supn_zip_open(const supn_seekable *file, const char *origin, supn_zip *zip,
                          supn_error *error) {
    *zip = (supn_zip){.origin = origin, .size = file->size, .archive = unzOpen64(file->path)};
    unz_global_info64 info;
    if (!zip->archive || unzGetGlobalInfo64(zip->archive, &info))
        return damaged(zip, error);
    if (info.number_entry > SUPN_ZIP_MAX_MEMBERS)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: a zip archive may have at most %d members",
                         origin, SUPN_ZIP_MAX_MEMBERS);
    zip->members = calloc(info.number_entry + 1, sizeof *zip->members);
    if (!zip->members)
        return SUPN_FAIL_MEMORY(error);
    for (size_t i = 0; i < info.number_entry; i++) {
        if (i ? unzGoToNextFile(zip->archive) : unzGoToFirstFile(zip->archive))
            return damaged(zip, error);
        SUPN_TRY(add_member(zip, error));
    }
    return SUPN_OK;
}

void supn_zip_close(supn_zip *zip) {
    if (zip->archive)
        unzClose(zip->archive);
    for (size_t i = 0; i < zip->count; i++)
        free(zip->members[i].name);
    free(zip->members);
}

const supn_zip_member *supn_zip_find(const supn_zip *zip, const char *name) {
    for (size_t i = 0; i < zip->count; i++)
        if (supn_same_word(name, strlen(name), zip->members[i].name))
            return &zip->members[i];
    return NULL;
}

supn_status supn_zip_begin(supn_zip *zip, const supn_zip_member *member, supn_error *error) {
    zip->current = member;
    zip->left = member->size;
    if (unzSetOffset64(zip->archive, member->directory_offset) || unzOpenCurrentFile(zip->archive))
        return damaged(zip, error);
    return SUPN_OK;
}

supn_status supn_zip_read(supn_zip *zip, void *bytes, size_t room, size_t *length,
                          supn_error *error) {
    for (*length = 0; *length < room && zip->left;) {
        const uint64_t wanted = room - *length < zip->left ? room - *length : zip->left;
        const int got = unzReadCurrentFile(zip->archive, (char *)bytes + *length,
                                           wanted < LONGEST_READ ? wanted : LONGEST_READ);
        if (got <= 0)
            return damaged(zip, error);
        *length += (size_t)got;
        zip->left -= (size_t)got;
        if (!zip->left && unzCloseCurrentFile(zip->archive)) /* which compares the checksum */
            return damaged(zip, error);
    }
    return SUPN_OK;
}
