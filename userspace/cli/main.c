// SPDX-License-Identifier: GPL-2.0
/* Hands the command line to the subcommand that it names. */
#include <errno.h>
#include <locale.h>
#include <string.h>
#include <sysexits.h>

#include "base/support.h"
#include "command.h"

const char *argp_program_version = "pathmm " PATHMM_VERSION;

static struct command *commands;

void command_register(struct command *command)
{
	struct command **link = &commands;

	while (*link && strcmp((*link)->name, command->name) < 0)
		link = &(*link)->next;
	command->next = *link;
	*link = command;
}

static void print_usage(FILE *out)
{
	fputs("Usage: pathmm COMMAND [OPTION...]\n"
	      "Shows how much memory a workload needs, and what less would cost.\n\n",
	      out);
	for (const struct command *c = commands; c; c = c->next)
		fprintf(out, "  %-9s %s\n", c->name, c->summary);
	fputs("\nBegin with \"doctor\". Then use \"run\" for a command, or \"attach\" and \"mrc\" for\n"
	      "a service. \"pathmm COMMAND --help\" describes one command.\n",
	      out);
}

static int dispatch(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return EX_USAGE;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") ||
	    !strcmp(argv[1], "help")) {
		print_usage(stdout);
		return 0;
	}
	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V")) {
		puts(argp_program_version);
		return 0;
	}
	for (const struct command *c = commands; c; c = c->next) {
		if (strcmp(c->name, argv[1]) != 0)
			continue;
		argv[1] = must_format("pathmm %s", c->name);
		program_invocation_name = argv[1];
		return c->run(argc - 1, argv + 1);
	}
	fprintf(stderr,
		"pathmm: there is no command \"%s\"; \"pathmm --help\" lists them\n",
		argv[1]);
	return EX_USAGE;
}

int main(int argc, char **argv)
{
	int status;

	/* Not LC_NUMERIC: programs read our numbers. */
	setlocale(LC_CTYPE, "");
	status = dispatch(argc, argv);
	if ((fflush(stdout) || ferror(stdout)) && !status) {
		perror("pathmm: cannot write the output");
		return 1;
	}
	return status;
}
