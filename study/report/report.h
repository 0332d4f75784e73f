/* The parts of a report. Each appends to the page, and sets its `failed` if memory runs out. */
#ifndef SUPN_STUDY_REPORT_H
#define SUPN_STUDY_REPORT_H

#include "compare/compare.h"
#include "plot/plot.h"

/* One output's figures and worst rows. */
typedef struct supn_section {
    supn_text *page;
    const supn_comparison *comparison;
    size_t output;
    size_t anchor;            /* the row that slices pass through */
    size_t budget;            /* points to a figure */
    supn_plot_series *series; /* scratch, for the entries and one more */
} supn_section;

/* What the test rows show: agreement, the errors' distribution and places, and the worst rows. */
void supn_report_errors(const supn_section *section);
/* What the models do between the rows: along each input, through the anchor. */
void supn_report_slices(const supn_section *section);
/* The row nearest the middle of the box. The middle itself may lie far from all data. */
size_t supn_report_central_row(const supn_comparison *comparison);
/* Training histories, provenance and findings. */
void supn_report_records(supn_text *page, const supn_comparison *comparison);
void supn_report_paragraph(supn_text *page, const char *class, const char *text);

static inline const double *supn_report_column(const supn_comparison *comparison, size_t column) {
    return supn_table_column_values(comparison->rows.table, column);
}

static inline supn_plot_axis supn_report_axis(const char *name, supn_transform transform) {
    return (supn_plot_axis){.label = name, .log = transform == SUPN_TRANSFORM_LOG};
}

/* A series in the entry's colour; it is named if there are others to tell it from. */
static inline supn_plot_series supn_report_series(const supn_comparison *comparison, size_t entry,
                                                  supn_plot_kind kind, size_t count,
                                                  const double *x, const double *y) {
    return (supn_plot_series){.kind = kind,
                              .name =
                                  comparison->count > 1 ? comparison->entries[entry].name : NULL,
                              .count = count,
                              .x = x,
                              .y = y,
                              .style = entry};
}

#endif
