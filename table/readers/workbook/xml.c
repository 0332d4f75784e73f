#include "readers/workbook/xml.h"

#include <expat.h>
#include <string.h>

enum {
    CHUNK = 1 << 16,
    LONGEST_TAG =
        1 << 20,  /* Expat keeps a whole tag or comment, and scans it anew for each chunk */
    DEEPEST = 64, /* it keeps the open elements too */
    LARGEST_PART = 1 << 30,
    /* Sheets shrink some ten times, and deflate can shrink a thousand times. A part past
       SMALL_PART may inflate to this many times the whole file. */
    MOST_INFLATION = 100,
    SMALL_PART = 1 << 24
};

typedef struct parse {
    XML_Parser parser;
    const supn_zip *zip;
    supn_xml_handlers handlers;
    void *context;
    supn_error *error;
    supn_status status;
    size_t depth;
    size_t unheard; /* bytes since the last event */
} parse;

static const char *local_name(const char *name) {
    for (const char *at = name; *at; at++)
        if (*at == ':')
            return at + 1;
    return name;
}

const char *supn_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(*attributes), name) == 0)
            return attributes[1];
    return "";
}

static supn_status refuse(const parse *p, const char *cause) {
    return SUPN_FAIL(p->error, SUPN_ERROR_INPUT, "%s: '%s' in the workbook is damaged: %s",
                     p->zip->origin, p->zip->current->name, cause);
}

static void settle(parse *p, supn_status status) {
    p->unheard = 0;
    p->status = status;
    if (status != SUPN_OK)
        XML_StopParser(p->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
    parse *p = context;
    if (p->status == SUPN_OK)
        settle(p, ++p->depth > DEEPEST
                      ? refuse(p, "its elements nest too deeply")
                      : p->handlers.start(p->context, local_name(name), attributes));
}

static void on_end(void *context, const char *name) {
    parse *p = context;
    p->depth--;
    if (p->status == SUPN_OK && p->handlers.end)
        settle(p, p->handlers.end(p->context, local_name(name)));
}

static void on_text(void *context, const char *text, int length) {
    parse *p = context;
    p->unheard = 0;
    if (p->status == SUPN_OK && p->handlers.text)
        p->handlers.text(p->context, text, (size_t)length);
}

/* Only a document type can declare entities, and a workbook may not have one. */
static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset) {
    (void)name, (void)system, (void)public, (void)has_subset;
    settle(context, refuse(context, "it declares a document type, which a workbook may not"));
}

static supn_status run(parse *p, supn_zip *zip) {
    XML_SetUserData(p->parser, p);
    XML_SetElementHandler(p->parser, on_start, on_end);
    XML_SetCharacterDataHandler(p->parser, on_text);
    XML_SetStartDoctypeDeclHandler(p->parser, on_doctype);
    for (size_t length = CHUNK; length == CHUNK;) {
        void *bytes = XML_GetBuffer(p->parser, CHUNK);
        if (!bytes)
            return SUPN_FAIL_MEMORY(p->error);
        SUPN_TRY(supn_zip_read(zip, bytes, CHUNK, &length, p->error));
        p->unheard += length;
        if (p->unheard > LONGEST_TAG)
            return refuse(p, "a tag is longer than 1 MiB");
        if (XML_ParseBuffer(p->parser, (int)length, length < CHUNK) == XML_STATUS_OK)
            continue;
        const enum XML_Error cause = XML_GetErrorCode(p->parser);
        if (p->status != SUPN_OK)
            return p->status;
        return cause == XML_ERROR_NO_MEMORY ? SUPN_FAIL_MEMORY(p->error)
                                            : refuse(p, XML_ErrorString(cause));
    }
    return p->status;
}

supn_status supn_xml_parse(supn_zip *zip, const char *part, supn_xml_handlers handlers,
                           void *context, supn_error *error) {
    const supn_zip_member *member = supn_zip_find(zip, part);
    if (!member)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the workbook lacks its part '%s'",
                         zip->origin, part);
    if (member->size > LARGEST_PART ||
        (member->size > SMALL_PART && member->size / MOST_INFLATION > zip->size))
        return SUPN_FAIL(
            error, SUPN_ERROR_INPUT,
            "%s: '%s' would inflate to %.0f MiB; a part of a workbook may have %d MiB, "
            "and at most %d times the file's size; save the sheet as CSV",
            zip->origin, part, (double)member->size / (1 << 20), LARGEST_PART >> 20,
            MOST_INFLATION);
    SUPN_TRY(supn_zip_begin(zip, member, error));
    parse p = {.parser = XML_ParserCreate(NULL),
               .zip = zip,
               .handlers = handlers,
               .context = context,
               .error = error};
    if (!p.parser)
        return SUPN_FAIL_MEMORY(error);
    const supn_status status = run(&p, zip);
    XML_ParserFree(p.parser);
    return status;
}
