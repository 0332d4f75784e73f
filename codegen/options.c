#include "options.h"

#include "name.h"

static const supn_compile_options defaults = {
    .size = sizeof defaults, .name = "model", .emit = "c,fortran", .derivatives = 1};

void supn_compile_options_init(supn_compile_options *options, size_t size) {
    supn_options_export(options, size, &defaults, sizeof defaults);
}

const supn_compile_options *options_adopt(arena *a, const supn_compile_options *given) {
    supn_compile_options *options = ARENA_NEW(a, 1, supn_compile_options);
    *options = defaults;
    arena_check(a, supn_options_adopt(options, sizeof *options, given, a->error));
    options->name = options->name ? options->name : defaults.name;
    options->emit = options->emit ? options->emit : defaults.emit;
    name_check(a, options->name);
    if ((unsigned)options->derivatives > 2)
        arena_fail(a, SUPN_ERROR_ARGUMENT, "derivatives go up to order 0, 1 or 2");
    if ((unsigned)options->precision > SUPN_PRECISION_F32 ||
        (unsigned)options->outside > SUPN_OUTSIDE_LINEAR ||
        (unsigned)options->scheme > SUPN_SCHEME_TABLE || (unsigned)options->simd > SUPN_SIMD_NONE)
        arena_fail(a, SUPN_ERROR_ARGUMENT, "no such precision, outside policy, scheme or simd");
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        arena_fail(a, SUPN_ERROR_ARGUMENT,
                   "the tolerance is a share of an output's range, from 0 to below 1");
    if (options->auto_tolerance && options->tolerance > 0)
        arena_fail(a, SUPN_ERROR_ARGUMENT, "the tolerance is a number or automatic, not both");
    if (options->scheme == SUPN_SCHEME_TABLE && options->tolerance == 0 && !options->auto_tolerance)
        arena_fail(a, SUPN_ERROR_ARGUMENT, "the table scheme needs a tolerance");
    return options;
}
