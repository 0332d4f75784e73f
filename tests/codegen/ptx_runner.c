/* Runs m.ptx on the interpreter. Each array is an allocation of its exact size, so that a stray
   access is a fault. */
#include "harness.h"
#include "ptx.h"

#include <stdlib.h>

typedef struct runner {
    trial *t;
    ptx_device *device;
    ptx_module *module;
    size_t real_size;
} runner;

static ptx_address allocate(const runner *r, size_t size) {
    ptx_address address;
    ASSERT_OK(ptx_allocate(r->device, size, &address, &error));
    return address;
}

static ptx_address upload(const runner *r, const double *values, size_t count, size_t stride) {
    const ptx_address address = allocate(r, count * r->real_size);
    void *data = ptx_map(r->device, address, count * r->real_size);
    for (size_t k = 0; k < count; k++)
        if (r->real_size == sizeof(float))
            ((float *)data)[k] = (float)values[k * stride];
        else
            ((double *)data)[k] = values[k * stride];
    return address;
}

static void download(const runner *r, ptx_address from, double *to, size_t count, size_t stride) {
    const void *data = ptx_map(r->device, from, count * r->real_size);
    for (size_t k = 0; k < count; k++)
        to[k * stride] =
            r->real_size == sizeof(float) ? ((const float *)data)[k] : ((const double *)data)[k];
}

static double *results(const runner *r, section s) {
    if (!r->t->results[s])
        r->t->results[s] = calloc(r->t->count * section_length(r->t, s), sizeof(double));
    return r->t->results[s];
}

static void call(const runner *r, const char *name, void *const *arguments, int *result) {
    ASSERT_OK(ptx_call(ptx_find(r->module, name), arguments, result, &error));
}

/* A function of one point, whose outputs are the sections from `first` to `last`. */
static void each_point(const runner *r, const char *name, section first, section last) {
    const size_t d = r->t->model->input_count;
    for (size_t k = 0; k < r->t->count; k++) {
        ptx_address a[4] = {upload(r, r->t->x + k * d, d, 1)};
        for (section s = first; s <= last; s++)
            a[1 + s - first] = allocate(r, section_length(r->t, s) * r->real_size);
        int result = -1;
        call(r, name, (void *[]){a, a + 1, a + 2, a + 3}, &result);
        for (section s = first; s <= last; s++) {
            const size_t length = section_length(r->t, s);
            if (s == IN_DOMAIN)
                results(r, s)[k] = result;
            else
                download(r, a[1 + s - first], results(r, s) + k * length, length, 1);
        }
    }
}

/* The grid is smaller than the count, so that threads stride, and not all equally often. */
static void launch(const runner *r, const char *name, section first, section last) {
    static const unsigned grid[] = {2, 1, 1}, block[] = {32, 1, 1};
    uint64_t count = r->t->count;
    cr_assert(count > grid[0] * block[0] && count % block[0]);
    ptx_address a[3] = {upload(r, r->t->x, count * r->t->model->input_count, 1)};
    for (section s = first; s <= last; s++)
        a[1 + s - first] = allocate(r, count * section_length(r->t, s) * r->real_size);
    void *arguments[] = {&count, a, a + 1, a + 2};
    ASSERT_OK(ptx_launch(ptx_find(r->module, name), grid, block, arguments, &error));
    for (section s = first; s <= last; s++)
        download(r, a[1 + s - first], results(r, s), count * section_length(r->t, s), 1);
}

static void arrays(const runner *r) {
    const size_t d = r->t->model->input_count, q = r->t->model->output_count;
    uint64_t count = r->t->count;
    ptx_address x = allocate(r, d * sizeof x), y = allocate(r, q * sizeof y);
    ptx_address *inputs = ptx_map(r->device, x, d * sizeof x);
    ptx_address *outputs = ptx_map(r->device, y, q * sizeof y);
    for (size_t i = 0; i < d; i++)
        inputs[i] = upload(r, r->t->x + i, count, d);
    for (size_t j = 0; j < q; j++)
        outputs[j] = allocate(r, count * r->real_size);
    call(r, "m_eval_arrays", (void *[]){&count, &x, &y}, NULL);
    for (size_t j = 0; j < q; j++)
        download(r, outputs[j], results(r, EVAL_ARRAYS) + j, count, q);
}

void execute_ptx(trial *t) {
    const bool single = t->options.precision == SUPN_PRECISION_F32;
    runner r = {.t = t, .real_size = single ? sizeof(float) : sizeof(double)};
    ASSERT_OK(ptx_device_create(&r.device, &error));
    ASSERT_OK(ptx_load(r.device, read_file("m.ptx"), &r.module, &error));
    each_point(&r, "m_eval", EVAL, EVAL);
    each_point(&r, "m_in_domain", IN_DOMAIN, IN_DOMAIN);
    launch(&r, "m_eval_kernel", EVAL_BATCH, EVAL_BATCH);
    arrays(&r);
    if (t->options.derivatives >= 1) {
        each_point(&r, "m_jacobian", JACOBIAN_Y, JACOBIAN);
        launch(&r, "m_jacobian_kernel", JACOBIAN_BATCH_Y, JACOBIAN_BATCH);
    }
    if (t->options.derivatives >= 2)
        each_point(&r, "m_hessian", HESSIAN_Y, HESSIAN);
    int failures = -1;
    call(&r, "m_selftest", NULL, &failures);
    cr_assert_eq(failures, 0, "the self-test gave %d", failures);
    ptx_device_destroy(r.device);
}
