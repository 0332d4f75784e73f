/* A mutated archive fails its checksums, so the XML is mutated and then zipped. */
#include "status.h"
#include "targets.h"

#include <minizip/zip.h>
#include <string.h>

void fuzz_workbook(const uint8_t *bytes, size_t length) {
    static const struct {
        const char *name, *usual;
    } parts[] = {
        {"xl/a.xml", ""},
        {"xl/s.xml", "<sst><si><t>T\\p</t></si><si><t>1,5</t></si></sst>"},
        {"xl/workbook.xml", "<w><sheet name='S' r:id='a'/></w>"},
        {"xl/_rels/workbook.xml.rels", "<r><Relationship Id='a' Type='/worksheet' Target='a.xml'/>"
                                       "<Relationship Type='/sharedStrings' Target='s.xml'/></r>"},
    };
    zipFile zip = zipOpen("book", APPEND_STATUS_CREATE);
    PROMISE(zip);
    for (size_t i = 0, at = 0; i < SUPN_LENGTH(parts); i++) {
        const uint8_t *end = at < length ? memchr(bytes + at, '\f', length - at) : NULL;
        const size_t own = end ? (size_t)(end - bytes) - at : at < length ? length - at : 0;
        PROMISE(!zipOpenNewFileInZip(zip, parts[i].name, NULL, NULL, 0, NULL, 0, NULL, 0, 0));
        PROMISE(!zipWriteInFileInZip(zip, own ? (const void *)(bytes + at) : parts[i].usual,
                                     (unsigned)(own ? own : strlen(parts[i].usual))));
        at += own + 1;
    }
    PROMISE(!zipClose(zip, NULL));
    fuzz_options("book", length);
    supn_table_listing *listing;
    supn_error error;
    promise_verdict(supn_table_list("book", NULL, &listing, &error), &error);
    supn_table_listing_destroy(listing);
}
