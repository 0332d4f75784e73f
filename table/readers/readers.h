/* The readers, one for each format. Each fills a table that has been begun, and leaves it to be
   finished. */
#ifndef SUPN_TABLE_READERS_READERS_H
#define SUPN_TABLE_READERS_READERS_H

#include "readers/zip.h"
#include "reading.h"

supn_status supn_table_read_text(supn_source *source, const supn_reading *reading,
                                 supn_table *table, supn_error *error);
/* The archive has the member xl/workbook.xml. */
supn_status supn_table_read_workbook(supn_zip *zip, const supn_reading *reading, supn_table *table,
                                     supn_error *error);

#endif
