/* STARVE=N fails the N-th allocation of supn or Jansson, and STARVE=N+ all from that one on.
   Without it, the program ends by writing how many there were into the file "allocations". */
#include <errno.h>
#include <jansson.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

static atomic_ulong made;
static unsigned long first_to_fail;
static bool lasting;

static bool fails(void) {
    const unsigned long number = ++made;
    if (!first_to_fail || number < first_to_fail || (number > first_to_fail && !lasting))
        return false;
    errno = ENOMEM;
    return true;
}

#define WRAP(name, parameters, arguments)                                                          \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        return fails() ? NULL : __real_##name arguments;                                           \
    }

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
WRAP(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP(strdup, (const char *text), (text))
WRAP(strndup, (const char *text, size_t length), (text, length))

int __wrap_asprintf(char **text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = fails() ? -1 : vasprintf(text, format, arguments);
    va_end(arguments);
    return length;
}

__attribute__((constructor)) static void begin(void) {
    const char *request = getenv("STARVE");
    char *end;
    first_to_fail = strtoul(request ? request : "", &end, 10);
    lasting = *end == '+';
    json_set_alloc_funcs(__wrap_malloc, free);
}

__attribute__((destructor)) static void finish(void) {
    FILE *file = first_to_fail ? NULL : fopen("allocations", "w");
    if (file) {
        fprintf(file, "%lu\n", (unsigned long)made);
        fclose(file);
    }
}
