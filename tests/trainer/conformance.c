#include "conformance.h"

#include "backends/cuda/cuda.h"
#include "backends/device.h"

static stand_in *in_use;

stand_in *conformance_stand_in(void) {
#ifdef CUDA_STAND_INS
    in_use = stand_in_use();
    cr_assert(in_use, "the stand-ins are not in " CUDA_STAND_INS);
#else
    cr_skip_test("the stand-ins for CUDA need the toolkit's headers");
#endif
    return in_use;
}

const supn_backend *conformance_cuda(void) {
    supn_device device;
    const bool real = supn_device_open("cuda:0", 0, &device, NULL) == SUPN_OK;
    supn_device_close(&device);
    if (!real)
        conformance_stand_in();
    return &supn_backend_cuda[0];
}

void conformance_expect_clean(void) {
    if (!in_use)
        return;
    cr_expect_eq(in_use->violations, 0, "%s", in_use->violation);
    cr_expect_eq(in_use->poisoned_downloads, 0);
    cr_expect(!in_use->allocations && !in_use->handles, "%zu allocations and %zu handles are left",
              in_use->allocations, in_use->handles);
}
