#include "shell.h"

#include "spelling.h"

#include <string.h>

void supn_shell_append(supn_text *line, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,:/@%";
    const bool quoted = !*word || word[strspn(word, plain)];
    supn_text_puts(line, quoted ? " '" : " ");
    for (size_t i = 0, length = strlen(word); i < length;) {
        uint32_t character;
        const size_t size = supn_utf8_decode(word + i, length - i, &character);
        if (size == 0) /* the line goes into JSON, which must be UTF-8 */
            supn_text_printf(line, "'\"$(printf '\\%03o')\"'", (unsigned char)word[i]);
        else if (character == '\'')
            supn_text_puts(line, "'\\''");
        else
            supn_text_append(line, word + i, size);
        i += size ? size : 1;
    }
    supn_text_puts(line, quoted ? "'" : "");
}
