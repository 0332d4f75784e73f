/* Running decoded functions: control flow, memory and the grid. The host is little-endian. */
#include "machine.h"

#include <inttypes.h>
#include <string.h>

static supn_status run(ptx_function *f, supn_error *error);

static supn_status check_space(const ptx_device *device, ptx_address address, ptx_space space,
                               supn_error *error) {
    const ptx_region *region = ptx_region_at(device, address);
    if (region && region->space != space && (space != PTX_GENERIC || region->space == PTX_PARAM))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%#" PRIx64 " is in another state space",
                         address);
    return SUPN_OK;
}

static supn_status access_memory(const ptx_module *m, const ptx_instruction *in,
                                 supn_error *error) {
    const ptx_address address = m->values[in->base] + (uint64_t)in->offset;
    const size_t each = in->type.bits / 8, size = each * in->lanes;
    unsigned char *data = ptx_map(m->device, address, size);
    if (!data || address & (size - 1))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the %s of %zu bytes at %#" PRIx64 " is %s",
                         in->opcode == PTX_LD ? "load" : "store", size, address,
                         data ? "misaligned" : "out of bounds");
    SUPN_TRY(check_space(m->device, address, in->variant, error));
    for (size_t k = 0; k < in->lanes; k++, data += each) {
        uint64_t *value = &m->values[in->operands[k]];
        if (in->opcode == PTX_ST) {
            memcpy(data, value, each);
        } else {
            memcpy(value, data, each);
            *value = ptx_extend(*value, in->type);
        }
    }
    return SUPN_OK;
}

static void copy_parameter(const ptx_device *device, ptx_address to, ptx_address from) {
    const ptx_region *source = ptx_region_at(device, from);
    memcpy(ptx_region_at(device, to)->data, source->data, source->size);
}

/* The call's list holds the address of its result, then those of its arguments. */
static supn_status call(const ptx_module *m, const ptx_instruction *in, supn_error *error) {
    const ptx_address *list = m->values + in->base;
    for (size_t k = 0; k < in->callee->parameter_count; k++)
        copy_parameter(m->device, in->callee->parameters[k], list[1 + k]);
    SUPN_TRY(run(in->callee, error));
    if (list[0])
        copy_parameter(m->device, list[0], in->callee->result);
    return SUPN_OK;
}

static supn_status step(const ptx_module *m, const ptx_instruction *in, supn_error *error) {
    uint64_t *v = m->values, *result = &v[in->operands[0]];
    const uint64_t a = v[in->operands[1]], b = v[in->operands[2]], c = v[in->operands[3]];
    const ptx_type half = {'b', in->type.bits / 2};
    switch (in->opcode) {
    case PTX_LD:
    case PTX_ST: return access_memory(m, in, error);
    case PTX_CALL: return call(m, in, error);
    case PTX_TRAP: return SUPN_FAIL(error, SUPN_ERROR_INPUT, "trap");
    case PTX_CVTA: *result = a; return check_space(m->device, a, in->variant, error);
    case PTX_MOV: *result = a; break;
    case PTX_SELP: *result = c & 1 ? a : b; break;
    case PTX_PACK: *result = ptx_extend(a, half) | b << half.bits; break;
    case PTX_UNPACK:
        *result = ptx_extend(b, half);
        v[in->operands[1]] = ptx_extend(b >> half.bits, half);
        break;
    default:
        if (!ptx_compute(in, a, b, c, result))
            return SUPN_FAIL(error, SUPN_ERROR_INPUT, "division by zero");
    }
    return SUPN_OK;
}

static supn_status run(ptx_function *f, supn_error *error) {
    const ptx_module *m = f->module;
    if (f->running)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s is recursive", f->name);
    /* No thread may profit from what the last one left in its frame. */
    for (size_t k = f->first_region; k < f->end_region; k++)
        memset(m->device->regions[k].data, 0xff, m->device->regions[k].size);
    f->running = true;
    supn_status status = SUPN_OK;
    for (size_t next = 0; next < f->length && status == SUPN_OK;) {
        const ptx_instruction *in = &f->code[next++];
        if ((m->values[in->guard] & 1) == in->negated)
            continue;
        if (in->opcode == PTX_RET)
            break;
        if (in->opcode == PTX_BRA)
            next = in->offset;
        else
            status = step(m, in, error);
        if (status != SUPN_OK)
            supn_error_prefix(error, "%s, line %" PRIu32 ": ", f->name, in->line);
    }
    f->running = false;
    return status;
}

static supn_status run_thread(ptx_function *f, void *const *arguments, supn_error *error) {
    for (size_t k = 0; k < f->parameter_count; k++) {
        const ptx_region *parameter = ptx_region_at(f->module->device, f->parameters[k]);
        memcpy(parameter->data, arguments[k], parameter->size);
    }
    return run(f, error);
}

/* Sets the three special registers from `index` on to the place of a number in a box, and the next
   three to the box. */
static void place(uint64_t *index, uint64_t number, const unsigned box[3]) {
    for (int axis = 0; axis < 3; number /= box[axis++]) {
        index[axis] = number % box[axis];
        index[3 + axis] = box[axis];
    }
}

supn_status ptx_call(ptx_function *f, void *const *arguments, void *result, supn_error *error) {
    if (!f || f->kernel)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "not a device function");
    static const unsigned one[3] = {1, 1, 1};
    place(f->module->values + PTX_TID, 0, one);
    place(f->module->values + PTX_CTAID, 0, one);
    SUPN_TRY(run_thread(f, arguments, error));
    const ptx_region *returned = ptx_region_at(f->module->device, f->result);
    if (result && returned)
        memcpy(result, returned->data, returned->size);
    return SUPN_OK;
}

supn_status ptx_launch(ptx_function *kernel, const unsigned grid[3], const unsigned block[3],
                       void *const *arguments, supn_error *error) {
    if (!kernel || !kernel->kernel)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "not a kernel");
    const uint64_t blocks = (uint64_t)grid[0] * grid[1] * grid[2];
    const double threads = (double)block[0] * block[1] * block[2];
    if (!blocks || grid[0] > INT32_MAX || grid[1] > 65535 || grid[2] > 65535 || threads < 1 ||
        threads > 1024 || block[2] > 64)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "no GPU takes this grid or block");
    for (uint64_t b = 0; b < blocks; b++)
        for (unsigned t = 0; t < threads; t++) {
            place(kernel->module->values + PTX_CTAID, b, grid);
            place(kernel->module->values + PTX_TID, t, block);
            SUPN_TRY(run_thread(kernel, arguments, error));
        }
    return SUPN_OK;
}
