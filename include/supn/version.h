/* The version of these headers. supn_version() gives that of the library in use. */
#ifndef SUPN_VERSION_H
#define SUPN_VERSION_H

/* The build reads the project's version from these three lines. */
#define SUPN_VERSION_MAJOR 0
#define SUPN_VERSION_MINOR 2
#define SUPN_VERSION_PATCH 0

/* The string "MAJOR.MINOR.PATCH". Its two helpers expand the numbers, and then quote them. */
#define SUPN_VERSION SUPN_VERSION_EXPAND(SUPN_VERSION_MAJOR, SUPN_VERSION_MINOR, SUPN_VERSION_PATCH)
#define SUPN_VERSION_EXPAND(major, minor, patch) SUPN_VERSION_QUOTE(major, minor, patch)
#define SUPN_VERSION_QUOTE(major, minor, patch) #major "." #minor "." #patch

#endif
