/* Text within a figure. */
#include "canvas.h"

int supn_label_width(const char *string) {
    int width = 0;
    for (; string && *string && width < 100000; string++)
        if ((*string & 0xc0) != 0x80)
            width += (*string >= 'A' && *string <= 'Z') || *string & 0x80 ? 17 : 13;
    return width;
}

void supn_draw_label(supn_text *out, int x, int y, const char *attributes, const char *string,
                     int room) {
    const int width = supn_label_width(string);
    if (!width)
        return;
    supn_text_printf(out, "<text x=\"%d\" y=\"%d\"%s", x, y, attributes);
    if (width > room)
        supn_text_printf(out, " font-size=\"%.0f\"", fmax(16, 24.0 * room / width));
    if (2 * width > 3 * room)
        supn_text_printf(out, " textLength=\"%d\" lengthAdjust=\"spacingAndGlyphs\"", room);
    supn_text_puts(out, ">");
    supn_html_escape(out, string);
    supn_text_puts(out, "</text>");
}
