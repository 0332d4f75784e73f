#include "targets/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    fuzz_layout(bytes, length);
    return 0;
}
