/* The device's memory, and the lifetime of all that it owns. */
#include "machine.h"

#include <stdlib.h>
#include <string.h>

bool ptx_grow(void *array_pointer, size_t count, size_t element_size) {
    if (count & (count - 1))
        return true;
    void *array;
    memcpy(&array, array_pointer, sizeof array);
    array = realloc(array, (count ? 2 * count : 1) * element_size);
    if (array)
        memcpy(array_pointer, &array, sizeof array);
    return array != NULL;
}

supn_status ptx_device_create(ptx_device **device, supn_error *error) {
    *device = calloc(1, sizeof **device);
    return *device ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

static void destroy_module(ptx_module *module) {
    for (ptx_function *f = module->functions, *next; f; f = next) {
        next = f->next;
        free(f->name);
        free(f->code);
        free(f);
    }
    free(module->values);
    free(module);
}

void ptx_device_destroy(ptx_device *device) {
    if (!device)
        return;
    for (ptx_module *module = device->modules, *next; module; module = next) {
        next = module->next;
        destroy_module(module);
    }
    for (size_t k = 0; k < device->region_count; k++)
        free(device->regions[k].data);
    free(device->regions);
    free(device);
}

supn_status ptx_region_create(ptx_device *device, size_t size, ptx_space space,
                              ptx_address *address, supn_error *error) {
    if (size > INT32_MAX || !ptx_grow(&device->regions, device->region_count, sizeof(ptx_region)))
        return SUPN_FAIL_MEMORY(error);
    unsigned char *data = malloc(size ? size : 1);
    if (!data)
        return SUPN_FAIL_MEMORY(error);
    memset(data, 0xff, size);
    device->regions[device->region_count++] = (ptx_region){data, size, space};
    *address = (ptx_address)device->region_count << 32;
    return SUPN_OK;
}

ptx_region *ptx_region_at(const ptx_device *device, ptx_address address) {
    const uint64_t k = (address >> 32) - 1;
    return k < device->region_count && device->regions[k].data ? &device->regions[k] : NULL;
}

supn_status ptx_allocate(ptx_device *device, size_t size, ptx_address *address, supn_error *error) {
    return ptx_region_create(device, size, PTX_GLOBAL, address, error);
}

supn_status ptx_free(ptx_device *device, ptx_address address, supn_error *error) {
    ptx_region *region = ptx_region_at(device, address);
    if (!region || region->space != PTX_GLOBAL || (uint32_t)address)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "no allocation begins at this address");
    free(region->data);
    region->data = NULL;
    return SUPN_OK;
}

void *ptx_map(const ptx_device *device, ptx_address address, size_t size) {
    const ptx_region *region = ptx_region_at(device, address);
    const size_t offset = (uint32_t)address;
    return region && size <= region->size && offset <= region->size - size ? region->data + offset
                                                                           : NULL;
}

ptx_function *ptx_find(const ptx_module *module, const char *name) {
    for (ptx_function *f = module->functions; f; f = f->next)
        if (f->visible && strcmp(f->name, name) == 0)
            return f;
    return NULL;
}
