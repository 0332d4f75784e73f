/* Excel's .xlsx and .xlsm. */
#include "readers/readers.h"

supn_status supn_table_read_workbook(supn_zip *zip, const supn_reading *reading, supn_table *table,
                                     supn_error *error) {
    (void)zip, (void)reading;
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: this is an Excel workbook; save it as CSV",
                     table->origin);
}
