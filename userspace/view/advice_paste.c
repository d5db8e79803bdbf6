// SPDX-License-Identifier: GPL-2.0
/* The sizes as systemd, Docker and Podman take them. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "advice_print.h"
#include "base/numbers.h"
#include "history/name.h"

/* Docker refuses less. */
#define DOCKER_LEAST_MIB 6

#define BARE_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.@:/-"

/* As one word of the shell's, on one line. */
static void print_word(FILE *out, const char *name)
{
	const char *text = name_text(name);

	if (*text && !text[strspn(text, BARE_CHARACTERS)]) {
		fputs(text, out);
		return;
	}
	fputc('\'', out);
	for (; *text; text++) {
		if (*text == '\'')
			fputs("'\\'", out);
		fputc(*text, out);
	}
	fputc('\'', out);
}

static void print_properties(FILE *out, const struct advice *row, char between)
{
	fprintf(out, "MemoryHigh=%" PRIu64 "M", row->soft_bytes / MIB);
	if (row->hard_bytes)
		fprintf(out, "%cMemoryMax=%" PRIu64 "M", between,
			row->hard_bytes / MIB);
	fputc('\n', out);
}

void advice_print_drop_in(FILE *out, const struct advice *row)
{
	const char *own, *type = "service";
	enum history_kind kind = history_kind_of(row->name, &own);

	if (kind == HISTORY_UNIT || kind == HISTORY_USER_UNIT)
		type = strrchr(own, '.') + 1;
	fputs("# For ", out);
	print_word(out, row->name);
	fprintf(out, ", by pathmm recommend, with %s confidence.\n[%c%s]\n",
		advice_confidence_word(row->confidence), toupper(*type),
		type + 1);
	print_properties(out, row, '\n');
}

static void print_flags(FILE *out, const struct advice *row)
{
	uint64_t hard = max_u64(row->hard_bytes / MIB, DOCKER_LEAST_MIB);

	fprintf(out, "--memory-reservation=%" PRIu64 "m",
		max_u64(row->soft_bytes / MIB, DOCKER_LEAST_MIB));
	/* "docker update" needs the swap too. Twice is what "docker run" gives. */
	if (row->hard_bytes)
		fprintf(out,
			" --memory=%" PRIu64 "m --memory-swap=%" PRIu64 "m",
			hard, row->can_swap ? 2 * hard : hard);
}

void advice_print_docker_flags(FILE *out, const struct advice *row)
{
	print_flags(out, row);
	fputc('\n', out);
}

/* Why the row gets no command that this shell could run; NULL if it does. */
static const char *obstacle(const struct advice *row, const char *own)
{
	if (!row->soft_bytes)
		return advice_reason_text(row->reason);
	if (own != row->name && !strncmp(row->name, "user-", 5))
		return "it belongs to a user, so ask for it by name";
	/* A pattern, or a name that had to be cleaned, could mean another service. */
	if (strpbrk(own, "*?[") || strcmp(own, name_text(own)) != 0)
		return "no unit or container has such a name";
	return NULL;
}

static void print_command(FILE *out, const struct advice *row, const char *own,
			  bool container)
{
	if (container) {
		fprintf(out, "%.*s update ", (int)strcspn(row->name, "/"),
			row->name);
		print_flags(out, row);
		fputs(" -- ", out);
		print_word(out, own);
		fputc('\n', out);
	} else {
		fputs("systemctl set-property -- ", out);
		print_word(out, own);
		fputc(' ', out);
		print_properties(out, row, ' ');
	}
}

/* Quoted all the same, for shells that know no comments. */
void advice_print_comment(FILE *out, const struct advice *row, const char *why)
{
	fputs("# ", out);
	print_word(out, row->name);
	fprintf(out, ": %s\n", why);
}

size_t advice_print_commands(FILE *out, const struct advice_table *table,
			     bool containers)
{
	size_t count = 0;

	for (size_t i = 0; i < table->count; i++) {
		const struct advice *row = &table->rows[i];
		const char *own, *why;
		enum history_kind kind = history_kind_of(row->name, &own);

		if (kind == HISTORY_OTHER ||
		    containers != (kind == HISTORY_CONTAINER))
			continue;
		why = obstacle(row, own);
		if (why)
			advice_print_comment(out, row, why);
		else
			print_command(out, row, own, containers);
		count += !why;
	}
	return count;
}
