#include "targets/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    fuzz_table(bytes, length);
    return 0;
}
