/* A command's --help, from its table. */
#include "command.h"

#include <stdio.h>
#include <string.h>

enum { PAGE_WIDTH = 80, HELP_COLUMN = 26 };

static void append(cli_phrase *phrase, const char *text) {
    const size_t used = strlen(phrase->text);
    snprintf(phrase->text + used, sizeof phrase->text - used, "%s", text);
}

static bool is_choice(const cli_option *option) {
    return option->kind == CLI_CHOICE || option->kind == CLI_CHOICES;
}

cli_phrase cli_option_words(const cli_option *option) {
    cli_phrase words = {""};
    if (!option->words && is_choice(option))
        append(&words, option->value);
    for (size_t i = 0; option->words && option->words(i); i++) {
        append(&words, i ? "|" : "");
        append(&words, option->words(i));
    }
    return words;
}

cli_phrase cli_option_value(const cli_option *option) {
    if (is_choice(option))
        return cli_option_words(option);
    cli_phrase value = {""};
    append(&value, option->value);
    return value;
}

cli_phrase cli_option_help(const cli_option *option) {
    cli_phrase help = {""};
    append(&help, option->help);
    for (size_t i = 0; option->words && !is_choice(option) && option->words(i); i++) {
        append(&help, i == 0 ? ": " : option->words(i + 1) ? ", " : " or ");
        append(&help, option->words(i));
    }
    return help;
}

/* Prints the text in lines that begin at column `indent`. The cursor must already be there. */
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
        column += printf(" %s%s", cli_option_value(option).text,
                         option->kind == CLI_CHOICES ? ",..." : "");
    if (column + 2 > HELP_COLUMN)
        column = printf("\n") - 1;
    printf("%*s", HELP_COLUMN - column, "");
    print_wrapped(cli_option_help(option).text, HELP_COLUMN);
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
