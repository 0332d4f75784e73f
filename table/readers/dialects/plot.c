/* The directives of plotting programs: those of Grace, which GROMACS writes into its .xvg files,
   and those of a gnuplot script that holds its data. Labels and legends name the columns. */
#include "readers/dialect.h"

#include <stdlib.h>
#include <string.h>

static supn_cell word_after(supn_cell word) {
    return supn_first_word(word.text + word.length);
}

static void append_quoted(supn_text *text, const char *line) {
    const char *opening = strpbrk(line, "\"'"), *closing = opening ? strrchr(line, *opening) : NULL;
    if (closing != opening && !memchr(opening, '\n', (size_t)(closing - opening)))
        supn_text_append(text, opening + 1, (size_t)(closing - opening - 1));
}

/* `axis` is "xaxis" or "ylabel", say. */
static void take_label(supn_plot *plot, supn_cell axis) {
    supn_text *label = &plot->labels[(*axis.text | 0x20) - 'x'];
    if (!label->length)
        append_quoted(label, axis.text);
}

/* Whether the word is a letter and a number, as "s0" is. */
static bool is_numbered(supn_cell word, char letter) {
    return (*word.text | 0x20) == letter && supn_is_digit(word.text[1]);
}

static bool take_grace(supn_plot *plot, const char *directive) {
    const supn_cell first = supn_first_word(directive), second = word_after(first);
    if (!plot->grace && first.text == directive &&
        !(second.length &&
          (is_numbered(first, 's') || is_numbered(first, 'g') ||
           supn_cell_is_one_of(first, "type|target|with|version|page|title|subtitle|xaxis|yaxis|"
                                      "legend|view|world|autoscale"))))
        return false; /* a name that begins with @ */
    plot->grace = true;
    if (supn_cell_is_one_of(first, "xaxis|yaxis") && supn_cell_is_one_of(second, "label"))
        take_label(plot, first);
    const char *set = NULL;
    if (is_numbered(first, 's') && supn_cell_is_one_of(second, "legend"))
        set = first.text + 1;
    else if (supn_cell_is_one_of(first, "legend") && supn_cell_is_one_of(second, "string"))
        set = second.text + second.length;
    if (set && strtoul(set, NULL, 10) == plot->legend_count) {
        append_quoted(&plot->legends, set);
        supn_text_puts(&plot->legends, "\n");
        plot->legend_count++;
    }
    return true;
}

/* The first directive must be one that no header or row could be. */
static bool take_gnuplot(supn_plot *plot, const char *line) {
    const supn_cell first = supn_first_word(line), second = word_after(first);
    const bool sets = supn_cell_is_one_of(first, "set|unset");
    const bool labels = sets && supn_cell_is_one_of(second, "xlabel|ylabel|zlabel");
    const bool plots =
        supn_cell_is_one_of(first, "plot|splot") && second.length && strchr("'\"$[", *second.text);
    const bool sure = labels || plots || (*first.text == '$' && strstr(line, "<<")) ||
                      (sets && supn_cell_is_one_of(second, "term|terminal|xrange|yrange|logscale|"
                                                           "pm3d|datafile|xtics|ytics")) ||
                      (sets && strchr(line, '"') && supn_cell_is_one_of(second, "title|output"));
    plot->gnuplot |= sure;
    if (!plot->gnuplot)
        return false;
    if (labels)
        take_label(plot, second);
    const bool ends = !second.length && supn_cell_is_one_of(first, "e|end|eod|eof");
    plot->set_ended |= ends;
    return sure || sets || ends || supn_cell_is_one_of(first, "pause|replot|reset");
}

supn_status supn_plot_filter(supn_dialect *dialect, supn_line *line) {
    supn_plot *plot = &dialect->plot;
    const char *text = line->text;
    while (*text == ' ')
        text++;
    if (*text == '&' && !text[1]) {
        plot->set_ended = true;
        line->text = NULL;
    } else if (*text == '@' ? take_grace(plot, text + 1)
                            : (*text == '$' || supn_is_letter(*text)) && take_gnuplot(plot, text)) {
        line->text = NULL;
        if (plot->legends.failed || plot->labels[0].failed || plot->labels[1].failed ||
            plot->labels[2].failed)
            return SUPN_FAIL_MEMORY(dialect->error);
    } else if (plot->set_ended && !plot->told_sets && !supn_comment_text(text)) {
        plot->told_sets = true;
        return supn_table_warn(dialect->table, line->number, dialect->error,
                               "a further set of points begins here, and is joined to the first; "
                               "choose one with --rows");
    }
    return SUPN_OK;
}

void supn_plot_name(supn_dialect *dialect, size_t columns) {
    const supn_plot *plot = &dialect->plot;
    const bool by_legends = plot->legend_count && plot->legend_count + 1 == columns;
    if (!by_legends && !plot->labels[0].length)
        return;
    const bool by_axes = columns == 2 || (columns == 3 && plot->labels[2].length);
    for (size_t c = 0; c < (by_legends ? 1 : columns); c++)
        supn_text_printf(&dialect->names, "%s\n",
                         (c == 0 || by_axes) && plot->labels[c].length ? plot->labels[c].data : "");
    if (by_legends)
        supn_text_puts(&dialect->names, plot->legends.data);
}
