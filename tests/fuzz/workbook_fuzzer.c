#include "targets/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    fuzz_workbook(bytes, length);
    return 0;
}
