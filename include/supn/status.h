/* How every call reports failure. The libraries never print and never exit. */
#ifndef SUPN_STATUS_H
#define SUPN_STATUS_H

#include <supn/version.h>

#if defined(__GNUC__)
#define SUPN_VISIBLE __attribute__((visibility("default")))
#else
#define SUPN_VISIBLE
#endif
#ifdef __cplusplus
#define SUPN_API extern "C" SUPN_VISIBLE
#else
#define SUPN_API SUPN_VISIBLE
#endif

typedef enum supn_status {
    SUPN_OK = 0,
    SUPN_ERROR_INPUT = 1,       /* a table or a model is malformed or unusable */
    SUPN_ERROR_ARGUMENT = 2,    /* an option is out of range or contradicts another */
    SUPN_ERROR_FILE = 3,        /* a file cannot be read or written */
    SUPN_ERROR_MEMORY = 4,      /* an allocation failed */
    SUPN_ERROR_UNAVAILABLE = 5, /* an optional library or device is missing */
    SUPN_ERROR_INTERNAL = 6     /* a defect in supn */
} supn_status;

/* A call that fails fills this with one line of UTF-8 that names the place and the cause. A caller
   that does not want the message may pass NULL. */
typedef struct supn_error {
    char message[1024];
} supn_error;

/* "MAJOR.MINOR.PATCH" of the library in use. */
SUPN_API const char *supn_version(void);

#endif
