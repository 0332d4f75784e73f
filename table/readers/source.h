/* A table's file as a stream: inflated, decoded to UTF-8 and cut into lines. */
#ifndef SUPN_TABLE_READERS_SOURCE_H
#define SUPN_TABLE_READERS_SOURCE_H

#include "table.h"

#include <iconv.h>
#include <stdio.h>
#include <zlib.h>

enum { SUPN_SOURCE_CHUNK = 1 << 14 };

typedef struct supn_source {
    const char *origin;
    FILE *file;
    bool ended;
    bool gzipped;             /* the file began as gzip data, which pass through `inflater` */
    bool inflating, appended; /* in such data; in plain text that follows them */
    z_stream inflater;        /* its input is what is left of `packed` in any case */
    unsigned char packed[SUPN_SOURCE_CHUNK], chunk[SUPN_SOURCE_CHUNK];
    const char *encoding; /* unless NULL, bytes pass through `raw` and `decoder` */
    iconv_t decoder;
    supn_text raw;
    supn_text buffer; /* what is still to be handed out begins at `start` */
    size_t start;
    supn_text line;
    size_t lines_read;
} supn_source;

/* One line of a table, without the spaces at its end. A quoted cell may carry it over several lines
   of the file. */
typedef struct supn_line {
    char *text; /* NUL-terminated; NULL at the end of the file */
    size_t length, number;
    bool recoded;   /* it was not UTF-8, and was read as Windows-1252 */
    bool after_gap; /* a blank line stands above it */
} supn_line;

/* Buffers the first bytes. The caller closes the source either way. */
supn_status supn_source_open(const char *path, const char *origin, supn_source *source,
                             supn_error *error);
void supn_source_close(supn_source *source);
/* Buffers this many bytes from `start` on, or all that there are. */
supn_status supn_source_require(supn_source *source, size_t bytes, supn_error *error);
/* Finds the encoding, unless its name is given; called once, before the first line. */
supn_status supn_source_begin_text(supn_source *source, const char *encoding, supn_error *error);
/* The text lives until the next call. */
supn_status supn_source_next_line(supn_source *source, supn_line *line, supn_error *error);
/* Spells the typographic spaces, signs and digits of UTF-8 text in ASCII, and drops invisible
   marks, in place. Gives the new length. */
size_t supn_text_simplify(char *text, size_t length);

#endif
