#include "command.h"

#include "output.h"
#include "shell.h"
#include "spelling.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/model.h>

int cli_usage_error(const cli_command *command, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    cli_verror(format, arguments);
    va_end(arguments);
    cli_note("Try 'supn %s%s--help'.", command ? command->name : "", command ? " " : "");
    return CLI_USAGE;
}

static int parse_choice(const cli_command *command, const cli_option *option, const char *word,
                        size_t length, unsigned *position) {
    supn_suggestion suggestion = {.typed = word, .typed_length = length};
    const cli_phrase choices = cli_option_words(option);
    *position = 0;
    for (const char *choice = choices.text; *choice; ++*position) {
        const size_t size = strcspn(choice, "|");
        if (size == length && memcmp(choice, word, size) == 0)
            return CLI_DONE;
        supn_suggestion_offer(&suggestion, choice, size);
        choice += size + (choice[size] == '|');
    }
    if (suggestion.best)
        return cli_usage_error(command, "%s takes %s, not '%.*s'; did you mean '%.*s'?",
                               option->flag, choices.text, (int)length, word,
                               (int)suggestion.best_length, suggestion.best);
    return cli_usage_error(command, "%s takes %s, not '%.*s'", option->flag, choices.text,
                           (int)length, word);
}

static int parse_choices(const cli_command *command, const cli_option *option, cli_value *value) {
    for (const char *word = value->text;; word++) {
        const size_t length = strcspn(word, ",");
        if (parse_choice(command, option, word, length, &value->choice) != CLI_DONE)
            return CLI_USAGE;
        word += length;
        if (!*word)
            return CLI_DONE;
    }
}

static int parse_count(const cli_command *command, const cli_option *option, cli_value *value) {
    const char *text = value->text;
    errno = 0;
    value->count = strtoull(text, NULL, 10);
    if (!text[strspn(text, "0123456789")] && !errno && value->count >= option->least &&
        (!option->most || value->count <= option->most))
        return CLI_DONE;
    if (option->most || errno)
        return cli_usage_error(
            command, "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
            option->flag, option->least, option->most ? option->most : UINT64_MAX, text);
    return cli_usage_error(command, "%s takes a whole number, %" PRIu64 " or more, not '%s'",
                           option->flag, option->least, text);
}

static int parse_positive(const cli_command *command, const cli_option *option, cli_value *value) {
    const char *bar = strchr(option->value, '|');
    char *end;
    value->number = strtod(value->text, &end);
    if ((!*end && isfinite(value->number) && value->number > 0) ||
        (bar && strcmp(value->text, bar + 1) == 0))
        return CLI_DONE;
    return cli_usage_error(command, "%s takes a number above zero%s%s, not '%s'", option->flag,
                           bar ? " or " : "", bar ? bar + 1 : "", value->text);
}

int cli_parse_domain(const cli_command *command, const char *text, double *domain, size_t *count) {
    const char *at = text;
    for (size_t i = 0; i / 2 < SUPN_MAX_INPUTS; i++) {
        char *end;
        domain[i] = strtod(at, &end);
        if (end > at && i % 2 && !*end) {
            *count = (i + 1) / 2;
            return CLI_DONE;
        }
        if (end == at || *end != (i % 2 ? ',' : ':'))
            break;
        at = end + 1;
    }
    return cli_usage_error(
        command, "--domain takes a range for each input, such as 0:1,-5:5, not '%s'", text);
}

static int keep_text(cli_value *value) {
    const char **texts = reallocarray(value->texts, value->count + 1, sizeof *texts);
    if (!texts) {
        cli_error("out of memory");
        return CLI_FAILED;
    }
    value->texts = texts;
    texts[value->count++] = value->text;
    return CLI_DONE;
}

static int parse_value(const cli_command *command, const cli_option *option, cli_value *value) {
    const char *text = value->text;
    switch (option->kind) {
    case CLI_TEXTS: return keep_text(value);
    case CLI_COUNT: return parse_count(command, option, value);
    case CLI_CHOICE: return parse_choice(command, option, text, strlen(text), &value->choice);
    case CLI_CHOICES: return parse_choices(command, option, value);
    case CLI_POSITIVE: return parse_positive(command, option, value);
    default: return CLI_DONE;
    }
}

/* The option that word[length] spells, or NULL after reporting that there is none. */
static const cli_option *find_option(const cli_command *command, const char *word, size_t length) {
    const size_t dashes = word[1] == '-' ? 2 : 1;
    supn_suggestion suggestion = {.typed = word + dashes, .typed_length = length - dashes};
    supn_suggestion_offer(&suggestion, "help", 4);
    for (size_t i = 0; i < command->option_count; i++) {
        const cli_option *option = &command->options[i];
        if ((length == 2 && word[1] == option->letter) ||
            (strlen(option->flag) == length && memcmp(option->flag, word, length) == 0))
            return option;
        supn_suggestion_offer(&suggestion, option->flag + 2, strlen(option->flag + 2));
    }
    if (suggestion.best)
        cli_usage_error(command, "unknown option '%.*s'; did you mean '--%s'?", (int)length, word,
                        suggestion.best);
    else
        cli_usage_error(command, "unknown option '%.*s'", (int)length, word);
    return NULL;
}

/* Parses "--flag", "--flag=VALUE" or "--flag VALUE" at words[*at], and leaves *at on the last word
   that it used. */
static int parse_option(const cli_command *command, char **words, int *at, cli_value *values) {
    const char *word = words[*at];
    const size_t length = strcspn(word, "=");
    const cli_option *option = find_option(command, word, length);
    if (!option)
        return CLI_USAGE;
    cli_value *value = &values[option - command->options];
    if (value->given && option->kind != CLI_TEXTS)
        return cli_usage_error(command, "%s is given twice", option->flag);
    value->given = true;
    if (option->kind == CLI_SWITCH)
        return word[length] ? cli_usage_error(command, "%s takes no value", option->flag)
                            : CLI_DONE;
    value->text = word[length] ? word + length + 1 : words[++*at];
    if (!value->text || !*value->text || (!word[length] && strncmp(value->text, "--", 2) == 0))
        return cli_usage_error(command, "%s needs a value: %s", option->flag,
                               cli_option_value(option).text);
    return parse_value(command, option, value);
}

static int check_operands(const cli_arguments *arguments) {
    const cli_command *command = arguments->command;
    size_t required = 0;
    for (const char *name = command->operands; *name; required++) {
        const size_t length = strcspn(name, " ");
        if (required == arguments->operand_count && *name != '[')
            return cli_usage_error(command, "%.*s is missing: supn %s %s", (int)strcspn(name, " ."),
                                   name, command->name, command->operands);
        name += length + (name[length] == ' ');
    }
    if (arguments->operand_count > required && !strstr(command->operands, "..."))
        return cli_usage_error(command, "unexpected argument '%s'", arguments->operands[required]);
    return CLI_DONE;
}

static bool asks_for_help(int count, char **words) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0)
            return true;
    return false;
}

int cli_run(const cli_command *command, int count, char **words) {
    if (asks_for_help(count, words)) {
        cli_print_help(command);
        return CLI_DONE;
    }
    cli_value *values = calloc(command->option_count + 1, sizeof *values);
    const char **operands = calloc((size_t)count + 1, sizeof *operands);
    supn_text line = {0};
    supn_text_printf(&line, "supn %s", command->name);
    for (int i = 0; i < count; i++)
        supn_shell_append(&line, words[i]);
    cli_arguments arguments = {command, values, operands, 0, line.data};

    int status = CLI_DONE;
    if (!values || !operands || line.failed) {
        cli_error("out of memory");
        status = CLI_FAILED;
    }
    bool options_ended = false;
    for (int i = 0; status == CLI_DONE && i < count; i++) {
        if (options_ended || words[i][0] != '-' || !words[i][1])
            operands[arguments.operand_count++] = words[i];
        else if (strcmp(words[i], "--") == 0)
            options_ended = true;
        else
            status = parse_option(command, words, &i, values);
    }
    if (status == CLI_DONE)
        status = check_operands(&arguments);
    if (status == CLI_DONE)
        status = command->run(&arguments);
    free(line.data);
    free(operands);
    for (size_t i = 0; values && i < command->option_count; i++)
        free(values[i].texts);
    free(values);
    return status;
}
