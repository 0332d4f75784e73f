/* One XML part of a workbook, streamed through Expat. Nothing in it is expanded or fetched. */
#ifndef SUPN_TABLE_READERS_WORKBOOK_XML_H
#define SUPN_TABLE_READERS_WORKBOOK_XML_H

#include "readers/zip.h"

/* Elements are named without their prefixes. `end` and `text` may be NULL. A handler that fails has
   set the message itself. */
typedef struct supn_xml_handlers {
    supn_status (*start)(void *context, const char *name, const char **attributes);
    supn_status (*end)(void *context, const char *name);
    void (*text)(void *context, const char *text, size_t length);
} supn_xml_handlers;

/* Refuses a part that the archive lacks. */
supn_status supn_xml_parse(supn_zip *zip, const char *part, supn_xml_handlers handlers,
                           void *context, supn_error *error);
/* The value of the attribute with this name after any prefix, or "". */
const char *supn_xml_attribute(const char **attributes, const char *name);

#endif
