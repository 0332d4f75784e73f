/* A command's --help, from its table. */
#include "command.h"

#include <stdio.h>
#include <string.h>

enum { PAGE_WIDTH = 80, HELP_COLUMN = 26 };

/* Fills lines from column `indent`, where the cursor stands already. */
static void print_wrapped(const char *text, int indent) {
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text && *text++ == '\n')
            column = printf("\n%*s", indent, "") - 1;
    }
    putchar('\n');
}

static void print_option(const cli_option *option) {
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
    column += printf("%s", option->flag);
    if (option->kind != CLI_SWITCH)
        column += printf(" %s%s", option->value, option->kind == CLI_CHOICES ? ",..." : "");
    if (column + 2 > HELP_COLUMN)
        column = printf("\n") - 1;
    printf("%*s", HELP_COLUMN - column, "");
    print_wrapped(option->help, HELP_COLUMN);
}

void cli_print_help(const cli_command *command) {
    printf("Usage: supn %s %s%s[OPTIONS]\n\n", command->name, command->operands,
           *command->operands ? " " : "");
    print_wrapped(command->description, 0);
    puts("\nOptions:");
    for (size_t i = 0; i < command->option_count; i++)
        print_option(&command->options[i]);
    print_option(&(cli_option){.flag = "--help", .letter = 'h', .help = "show this help"});
    puts("\nExample:");
    for (const char *line = command->example; *line;) {
        const size_t length = strcspn(line, "\n");
        printf("  %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
}
