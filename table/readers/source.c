#include "readers/source.h"

#include "spelling.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK = SUPN_SOURCE_CHUNK, QUOTE_REACH = 4096 /* bytes in which a quote must close */ };
enum { GZIP_WRAPPER = 16 }; /* zlib adds this to the window's bits */

/* Appends bytes[*length] to `text` as UTF-8, leaving in *length what could not be converted. */
static int convert(iconv_t converter, char **bytes, size_t *length, supn_text *text) {
    int cause;
    do {
        char chunk[1024], *out = chunk;
        size_t room = sizeof chunk;
        cause = iconv(converter, bytes, length, &out, &room) == (size_t)-1 ? errno : 0;
        supn_text_append(text, chunk, sizeof chunk - room);
    } while (cause == E2BIG);
    return cause;
}

static supn_status open_converter(const supn_source *source, const char *encoding,
                                  iconv_t *converter, supn_error *error) {
    *converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)*converter == -1)
        return SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE, "%s: this system cannot convert from %s",
                         source->origin, encoding);
    return SUPN_OK;
}

static supn_status decode(supn_source *source, supn_error *error) {
    char *rest = source->raw.data;
    const int cause = convert(source->decoder, &rest, &source->raw.length, &source->buffer);
    memmove(source->raw.data, rest, source->raw.length);
    if (cause == EILSEQ || (cause && source->ended))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the %s text is %s", source->origin,
                         source->encoding, cause == EILSEQ ? "damaged" : "cut short");
    return source->buffer.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

/* Has at least two bytes of the file at hand, if there are that many. */
static supn_status refill(supn_source *source, supn_error *error) {
    z_stream *in = &source->inflater;
    if (in->avail_in >= 2 || feof(source->file))
        return SUPN_OK;
    if (in->avail_in)
        source->packed[0] = *in->next_in;
    in->next_in = source->packed;
    in->avail_in +=
        (uInt)fread(source->packed + in->avail_in, 1, CHUNK - in->avail_in, source->file);
    if (ferror(source->file))
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "%s: cannot read: %s", source->origin,
                         strerror(errno));
    return SUPN_OK;
}

static bool at_gzip_data(const supn_source *source) {
    return source->inflater.avail_in >= 2 && memcmp(source->inflater.next_in, "\x1f\x8b", 2) == 0;
}

/* After gzip data come more of them, zeros that pad a block, or text that was appended. zlib's
   gzread would drop the last without a word. */
static void pass_plain(supn_source *source) {
    z_stream *z = &source->inflater;
    if (source->gzipped && !source->appended && at_gzip_data(source)) {
        source->inflating = inflateReset(z) == Z_OK;
    } else if (source->gzipped && !source->appended && *z->next_in == 0) {
        z->next_in++, z->avail_in--;
    } else {
        const uInt count = z->avail_in < z->avail_out ? z->avail_in : z->avail_out;
        memcpy(z->next_out, z->next_in, count);
        z->next_in += count, z->avail_in -= count;
        z->next_out += count, z->avail_out -= count;
        source->appended = source->gzipped;
    }
}

static supn_status pass_inflated(supn_source *source, supn_error *error) {
    const int result = inflate(&source->inflater, Z_NO_FLUSH);
    source->inflating = result != Z_STREAM_END;
    if (result == Z_MEM_ERROR)
        return SUPN_FAIL_MEMORY(error);
    if (result == Z_OK || result == Z_STREAM_END)
        return SUPN_OK;
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the gzip data are %s", source->origin,
                     result == Z_BUF_ERROR ? "cut short" : "damaged");
}

static supn_status read_chunk(supn_source *source, supn_error *error) {
    z_stream *z = &source->inflater;
    z->next_out = source->chunk;
    z->avail_out = CHUNK;
    while (z->avail_out && !source->ended) {
        SUPN_TRY(refill(source, error));
        if (source->inflating)
            SUPN_TRY(pass_inflated(source, error));
        else if (z->avail_in)
            pass_plain(source);
        else
            source->ended = true;
    }
    supn_text *target = source->encoding ? &source->raw : &source->buffer;
    supn_text_append(target, (char *)source->chunk, CHUNK - z->avail_out);
    if (target->failed)
        return SUPN_FAIL_MEMORY(error);
    return source->encoding ? decode(source, error) : SUPN_OK;
}

supn_status supn_source_require(supn_source *source, size_t bytes, supn_error *error) {
    supn_text *buffer = &source->buffer;
    while (buffer->length - source->start < bytes && !source->ended) {
        if (source->start) {
            buffer->length -= source->start;
            memmove(buffer->data, buffer->data + source->start, buffer->length + 1);
            source->start = 0;
        }
        SUPN_TRY(read_chunk(source, error));
    }
    return SUPN_OK;
}

supn_status supn_source_open(const char *path, const char *origin, supn_source *source,
                             supn_error *error) {
    *source = (supn_source){.origin = origin};
    const int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                  : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "%s: cannot open: %s", origin, strerror(errno));
    source->file = fdopen(descriptor, "rb");
    if (!source->file) {
        close(descriptor);
        return SUPN_FAIL_MEMORY(error);
    }
    SUPN_TRY(refill(source, error));
    if (at_gzip_data(source)) {
        if (inflateInit2(&source->inflater, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
            return SUPN_FAIL_MEMORY(error);
        source->gzipped = source->inflating = true;
    }
    return read_chunk(source, error);
}

void supn_source_close(supn_source *source) {
    if (source->file)
        fclose(source->file);
    if (source->gzipped)
        inflateEnd(&source->inflater);
    if (source->encoding)
        iconv_close(source->decoder);
    free(source->raw.data);
    free(source->buffer.data);
    free(source->line.data);
}

/* Tells UTF-16 and UTF-32 by the byte-order mark, or by the zero bytes in the first two
   characters. */
static const char *wide_encoding(const unsigned char *b, size_t length) {
    if (length < 4)
        return NULL;
    if (memcmp(b, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (memcmp(b, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1] && b[2] && !b[3]))
        return "UTF-16LE";
    if ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1] && !b[2] && b[3]))
        return "UTF-16BE";
    return NULL;
}

supn_status supn_source_begin_text(supn_source *source, const char *encoding, supn_error *error) {
    if (!encoding)
        encoding = wide_encoding((unsigned char *)source->buffer.data, source->buffer.length);
    if (!encoding)
        return SUPN_OK;
    SUPN_TRY(open_converter(source, encoding, &source->decoder, error));
    source->encoding = encoding;
    source->raw = source->buffer;
    source->buffer = (supn_text){0};
    return decode(source, error);
}

/* Moves *length on to the next line end, and buffers enough after it to close a quote. */
static supn_status find_line_end(supn_source *source, size_t *length, supn_error *error) {
    for (;;) {
        *length += strcspn(source->buffer.data + source->start + *length, "\r\n");
        if (*length > SUPN_TABLE_MAX_LINE)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s:%zu: the line is longer than %d bytes",
                             source->origin, source->lines_read + 1, SUPN_TABLE_MAX_LINE);
        const bool found = source->start + *length < source->buffer.length;
        if (found && !source->buffer.data[source->start + *length])
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s:%zu: a zero byte; this is not a text table, or it is damaged",
                             source->origin, source->lines_read + 1);
        if (!found && source->ended)
            return SUPN_OK;
        SUPN_TRY(supn_source_require(source, *length + QUOTE_REACH, error));
        if (found)
            return SUPN_OK;
    }
}

/* If a cell that begins in text[from..length) opens a quote that a later line closes, the position
   after that quote; otherwise 0. */
static size_t quote_overhang(const char *text, size_t from, size_t length) {
    if (strchr("#!%", text[0]))
        return 0;
    for (const char *at = text + from; (at = memchr(at, '"', (size_t)(text + length - at)));) {
        const bool opens = at == text || strchr(",;\t", at[-1]);
        at++;
        if (!opens)
            continue;
        while (*at && at < text + length + QUOTE_REACH && (*at != '"' || at[1] == '"'))
            at += *at == '"' ? 2 : 1;
        if (*at != '"')
            return 0;
        if (++at > text + length)
            return strchr(",;\t\r\n", *at) ? (size_t)(at - text) : 0;
    }
    return 0;
}

static supn_status recode(supn_source *source, char *text, size_t length, supn_error *error) {
    iconv_t converter;
    SUPN_TRY(open_converter(source, "WINDOWS-1252", &converter, error));
    source->line.length = 0;
    /* Five byte values have no meaning in Windows-1252. */
    while (convert(converter, &text, &length, &source->line)) {
        supn_text_puts(&source->line, "?");
        text++, length--;
    }
    iconv_close(converter);
    return source->line.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

static bool is_utf8(const char *text, size_t length) {
    uint32_t character;
    size_t size = 1;
    for (size_t i = 0; i < length && size; i += size)
        size = supn_utf8_decode(text + i, length - i, &character);
    return size;
}

size_t supn_text_simplify(char *text, size_t length) {
    size_t kept = 0;
    for (size_t i = 0, size; i < length; i += size) {
        uint32_t c = 0;
        size = supn_utf8_decode(text + i, length - i, &c);
        if (c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f || c == 0x3000) {
            text[kept++] = ' ';
        } else if (c == 0x2212 || c == 0x2013) {
            text[kept++] = '-';
        } else if (c >= 0xff0d && c <= 0xff19) { /* full-width - . / and digits */
            text[kept++] = (char)(c - 0xff0d + '-');
        } else if (c != 0xfeff && (c < 0x200b || c > 0x200f)) {
            memmove(text + kept, text + i, size);
            kept += size;
        }
    }
    return kept;
}

static supn_status clean(supn_source *source, supn_line *line, supn_error *error) {
    unsigned char bits = 0;
    for (size_t i = 0; i < line->length; i++)
        bits |= (unsigned char)line->text[i];
    if (bits & 0x80) {
        line->recoded = !is_utf8(line->text, line->length);
        if (line->recoded) {
            SUPN_TRY(recode(source, line->text, line->length, error));
            line->text = source->line.data;
            line->length = source->line.length;
        }
        line->length = supn_text_simplify(line->text, line->length);
    }
    while (line->length && strchr(" \f\x1a", line->text[line->length - 1])) /* 1a: DOS's end mark */
        line->length--;
    line->text[line->length] = '\0';
    return SUPN_OK;
}

static size_t line_end_length(const char *text) {
    if (text[0] != '\r')
        return text[0] == '\n';
    return text[1] == '\n' ? 2 : text[1] == '\r' && text[2] == '\n' ? 3 : 1;
}

supn_status supn_source_next_line(supn_source *source, supn_line *line, supn_error *error) {
    static const char mark[] = "\xef\xbb\xbf";
    if (strncmp(source->buffer.data + source->start, mark, sizeof mark - 1) == 0)
        source->start += sizeof mark - 1;
    *line = (supn_line){.number = source->lines_read + 1};
    char *text;
    size_t from = 0;
    do {
        line->length = from;
        SUPN_TRY(find_line_end(source, &line->length, error));
        text = source->buffer.data + source->start;
        from = quote_overhang(text, from, line->length);
        for (size_t i = line->length; i < from; i++)
            source->lines_read += line_end_length(text + i) == 1;
    } while (from);
    if (source->start == source->buffer.length)
        return SUPN_OK;
    source->start += line->length + line_end_length(text + line->length);
    source->lines_read++;
    line->text = text;
    return clean(source, line, error);
}
