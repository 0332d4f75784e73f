/* An axis that a file lacks, as --axis gives it. */
#ifndef SUPN_TABLE_AXIS_H
#define SUPN_TABLE_AXIS_H

#include "table.h"

typedef struct supn_axis {
    const char *text; /* as it was given; borrowed */
    char *name;
    double *levels; /* [count], if they were listed */
    size_t count;   /* 0 for a range, which has as many levels as the values need */
    double first, last;
    bool logarithmic;
} supn_axis;

/* Parses "NAME=LO:HI[:log]", "NAME=V,V,..." or "NAME=@FILE". The caller destroys the axis either
   way. */
supn_status supn_axis_parse(const char *text, supn_axis *axis, supn_error *error);
void supn_axis_destroy(supn_axis *axis);
/* Fills levels[count]. It fails, naming the file `origin`, if another number of them was listed. */
supn_status supn_axis_levels(const supn_axis *axis, size_t count, const char *origin,
                             double *levels, supn_error *error);

#endif
