#include "manual.h"

#include <stdio.h>
#include <supn/status.h>

/* Text that roff takes literally, even where a line begins with a dot. */
static void print_roff(const char *before, const char *text, const char *after) {
    printf("%s\\&", before);
    for (; *text; text++) {
        const char plain[] = {*text, 0};
        fputs(*text == '\\'   ? "\\e"
              : *text == '-'  ? "\\-"
              : *text == '\'' ? "\\(aq"
              : *text == '|'  ? "|\\:"
              : *text == '\n' ? "\n\\&"
                              : plain,
              stdout);
    }
    fputs(after, stdout);
}

static void print_man_section(const cli_command *command) {
    print_roff(".SS supn ", command->name, " ");
    print_roff("", command->operands, "\n");
    print_roff("", command->description, "\n");
    for (size_t i = 0; i < command->option_count; i++) {
        const cli_option *option = &command->options[i];
        puts(".TP");
        if (option->letter)
            printf("\\fB\\-%c\\fR, ", option->letter);
        print_roff("\\fB", option->flag, "\\fR");
        if (option->kind != CLI_SWITCH)
            print_roff(" \\fI", cli_option_value(option).text,
                       option->kind == CLI_CHOICES ? ",...\\fR" : "\\fR");
        print_roff("\n", cli_option_help(option).text, "\n");
    }
    print_roff(".PP\nExample:\n.RS\n.nf\n", command->example, "\n.fi\n.RE\n");
}

void cli_print_man_page(const cli_command *const *commands, size_t count) {
    printf(".TH SUPN 1 \"\" \"supn %s\"\n.nh\n.ad l\n"
           ".SH NAME\nsupn \\- turn a table into a small, fast function for C and Fortran\n"
           ".SH SYNOPSIS\n.B supn\n.I COMMAND\n.RI [ ARGUMENTS ]\n.br\n.B supn\n"
           "\\-\\-help | \\-\\-version | \\-\\-man | \\-\\-bash\\-completion\n.SH COMMANDS\n",
           supn_version());
    for (size_t i = 0; i < count; i++)
        print_man_section(commands[i]);
    printf(".SH EXIT STATUS\n.TP\n%d\ndone\n.TP\n%d\nbad input, or a failure\n"
           ".TP\n%d\nwrong usage\n.TP\n%d\nthe tolerance was missed\n.TP\n%d\ninterrupted\n",
           CLI_DONE, CLI_FAILED, CLI_USAGE, CLI_TOLERANCE_MISSED, CLI_INTERRUPTED);
}

/* Prints the branch of the script that completes an option's value. A switch has no value, and bash
   completes a path by itself. */
static void print_value_case(const cli_command *command, const cli_option *option) {
    if (option->kind == CLI_SWITCH || option->kind == CLI_PATH)
        return;
    printf("    %s:%s", command->name, option->flag);
    if (option->letter)
        printf(" | %s:-%c", command->name, option->letter);
    printf(") words='%s' ;;\n", cli_option_words(option).text);
}

void cli_print_bash_completion(const cli_command *const *commands, size_t count) {
    printf("_supn() {\n    local words head=${2%%\"${2##*,}\"}\n"
           "    case ${COMP_WORDS[1]}:$3 in\n    *:\"$1\" | help:help) words='");
    for (size_t i = 0; i < count; i++)
        printf("%s|", commands[i]->name);
    puts("--help|--version|--man|--bash-completion' ;;");
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < commands[i]->option_count; k++)
            print_value_case(commands[i], &commands[i]->options[k]);
        printf("    %s:*) [[ $2 == -* ]] && words='", commands[i]->name);
        for (size_t k = 0; k < commands[i]->option_count; k++)
            printf("%s|", commands[i]->options[k].flag);
        puts("--help' ;;");
    }
    puts("    esac\n"
         "    mapfile -t COMPREPLY < <(compgen -P \"$head\" -W \"${words//|/ }\" -- \"${2##*,}\")\n"
         "}\ncomplete -o default -F _supn supn");
}
