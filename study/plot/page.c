/* The page around the figures, and users' text within it. */
#include "plot.h"
#include "spelling.h"

#include <string.h>

static const char *entity(uint32_t character) {
    switch (character) {
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '&': return "&amp;";
    case '"': return "&quot;";
    case '\'': return "&#39;";
    default: return NULL;
    }
}

/* Not a control, an override of the writing direction, or a character that XML forbids. */
static bool printable(uint32_t c) {
    return (c >= 0x20 || c == '\n' || c == '\t') && !(c >= 0x7f && c < 0xa0) &&
           !(c >= 0x202a && c <= 0x202e) && !(c >= 0x2066 && c <= 0x2069) && c != 0xfffe &&
           c != 0xffff;
}

void supn_html_escape(supn_text *out, const char *string) {
    for (size_t left = string ? strlen(string) : 0; left;) {
        uint32_t character = 0;
        const size_t valid = supn_utf8_decode(string, left, &character), length = valid ? valid : 1;
        const char *instead = valid && printable(character) ? entity(character) : "\xef\xbf\xbd";
        if (instead)
            supn_text_puts(out, instead);
        else
            supn_text_append(out, string, length);
        string += length;
        left -= length;
    }
}

void supn_html_element(supn_text *out, const char *tag, const char *string) {
    supn_text_printf(out, "<%s>", tag);
    supn_html_escape(out, string);
    supn_text_printf(out, "</%s>", tag);
}

static const char style[] =
    "body{font:16px/1.45 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:78rem;"
    "margin:auto;padding:1rem;overflow-wrap:anywhere}"
    "h1{font-size:1.6rem}h2{font-size:1.25rem;margin-top:2rem;border-bottom:1px solid #ccc}"
    "h1,h2,h3{break-after:avoid}p{max-width:52rem}"
    ".figures{display:grid;gap:1rem 1.5rem;"
    "grid-template-columns:repeat(auto-fill,minmax(min(21rem,100%),1fr))}"
    "figure{margin:0;max-width:36rem;break-inside:avoid}"
    "figure svg{display:block;width:100%;height:auto}"
    "figcaption,.note{font-size:.85rem;color:#555}"
    "figure button{font:inherit;font-size:.8rem;color:#0072b2;background:none;border:0;"
    "padding:.3rem 0;cursor:pointer}"
    ".scroll{overflow-x:auto;margin:1rem 0}"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}"
    "th,td{padding:.25rem .6rem;text-align:right;white-space:nowrap;border-bottom:1px solid #ddd}"
    "th:first-child,td:first-child{text-align:left}"
    ".best{font-weight:700;background:#e3f1fa}.verdict{font-size:1.15rem}"
    ".warning{border-left:4px solid #e69f00;background:#fdf5e3;padding:.4rem .7rem}"
    "pre{white-space:pre-wrap;background:#f4f4f4;padding:.6rem}"
    "@media print{body{font-size:10pt;padding:0}button{display:none}.scroll{overflow:visible}"
    ".figures{grid-template-columns:1fr 1fr}table{font-size:7pt}th,td{padding:2pt 3pt}}";

/* Gives each figure a button that saves it, under the name of its title. */
static const char script[] =
    "for(const svg of document.querySelectorAll('figure>svg')){"
    "const button=document.createElement('button');button.textContent='Save SVG';"
    "button.onclick=()=>{const link=document.createElement('a');"
    "link.href='data:image/svg+xml,'+"
    "encodeURIComponent(new XMLSerializer().serializeToString(svg));"
    "link.download=(svg.firstChild.textContent.replace(/[^\\p{L}\\p{N}]+/gu,'-')||'figure')+'.svg';"
    "link.click()};svg.parentNode.append(button)}";

void supn_page_begin(supn_text *out, const char *title) {
    supn_text_puts(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
                        "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">"
                        "<link rel=\"icon\" href=\"data:,\">");
    supn_html_element(out, "title", title);
    supn_text_printf(out, "\n<style>%s</style></head>\n<body>", style);
    supn_html_element(out, "h1", title);
}

void supn_page_end(supn_text *out) {
    supn_text_printf(out, "\n<script>%s</script></body></html>\n", script);
}
