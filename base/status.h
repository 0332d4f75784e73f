/* Raising and passing on errors, and reading option structs that may be older than the library. */
#ifndef SUPN_BASE_STATUS_H
#define SUPN_BASE_STATUS_H

#include <stdarg.h>
#include <stddef.h>
#include <supn/status.h>

#define SUPN_PRINTF(at, first) __attribute__((format(printf, at, first)))
#define SUPN_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* Sets the message. It is formatted in the C locale, and is one line of UTF-8 whatever users' text
   it quotes. */
void supn_error_format(supn_error *error, const char *format, ...) SUPN_PRINTF(2, 3);
void supn_error_vformat(supn_error *error, const char *format, va_list arguments) SUPN_PRINTF(2, 0);
/* Puts the place in front of a message that was raised deeper down. */
void supn_error_prefix(supn_error *error, const char *format, ...) SUPN_PRINTF(2, 3);

/* Sets the message and gives the status, as in return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s:%zu:
   ...", path, line); */
#define SUPN_FAIL(error, status, ...) (supn_error_format(error, __VA_ARGS__), (status))
#define SUPN_FAIL_MEMORY(error) SUPN_FAIL(error, SUPN_ERROR_MEMORY, "out of memory")

/* Returns a failure to the caller; for functions that own nothing at that point. */
#define SUPN_TRY(call)                                                                             \
    do {                                                                                           \
        const supn_status tried = (call);                                                          \
        if (tried != SUPN_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

/* Public option structs begin with their own size and only ever grow at the end. Copies the fields
   that the caller knows of over `known`, which holds the defaults. `given` may be NULL. */
supn_status supn_options_adopt(void *known, size_t known_size, const void *given,
                               supn_error *error);
/* Copies the defaults into a caller's struct of `size` bytes, for the *_options_init functions. */
void supn_options_export(void *options, size_t size, const void *defaults, size_t defaults_size);

#endif
