#include "arrays/formats/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void *supn_library_find(supn_library *library, const char *symbol) {
    void *address = dlsym(library->handle, symbol);
    if (!address && !library->lacks)
        library->lacks = symbol;
    return address;
}

supn_status supn_library_enter(supn_library *library, void (*bind)(supn_library *, void *api),
                               void *api, const char *origin, supn_error *error) {
    const char *chosen = secure_getenv(library->variable);
    library->handle = dlopen(chosen ? chosen : library->path, RTLD_LAZY | RTLD_LOCAL);
    if (library->handle)
        bind(library, api);
    if (!library->handle || library->lacks)
        return SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE,
                         "%s: this is %s, which needs %s (%s%s); install it, or set %s to its path",
                         origin, library->format, library->name,
                         library->lacks ? "the library lacks " : "",
                         library->lacks ? library->lacks : dlerror(), library->variable);
    pthread_mutex_lock(&lock);
    return SUPN_OK;
}

void supn_library_leave(void) {
    pthread_mutex_unlock(&lock);
}
