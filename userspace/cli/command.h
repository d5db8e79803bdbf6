/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_CLI_COMMAND_H
#define PATHMM_CLI_COMMAND_H

#include <error.h>
#include <unistd.h>

#include "arguments.h"

/**
 * struct command - a subcommand of pathmm
 * @name: the word that selects it
 * @summary: its line in "pathmm --help"
 * @run: its main(); argv[0] is "pathmm NAME", for argp's messages
 * @next: private to command_register()
 */
struct command {
	const char *name;
	const char *summary;
	int (*run)(int argc, char **argv);
	struct command *next;
};

void command_register(struct command *command);

/* Reports pathmm_error() on stderr and returns 1. */
static inline int library_error(void)
{
	error(0, 0, "%s", name_text(pathmm_error()));
	return 1;
}

/* What to do next, for a person at a terminal. Scripts get no such lines. */
#define hint(format, ...) \
	((void)(isatty(STDOUT_FILENO) && printf(format "\n", ##__VA_ARGS__)))

/* Linking a file that uses this is all it takes to add a subcommand. */
#define DEFINE_COMMAND(word, function, text)                           \
	static struct command command_##word = { .name = #word,        \
						 .summary = (text),    \
						 .run = (function) };  \
	static void __attribute__((constructor)) register_##word(void) \
	{                                                              \
		command_register(&command_##word);                     \
	}

#endif
