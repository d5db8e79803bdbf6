// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <langinfo.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

static char *scaled(double value, const char *const *units, char *text)
{
	for (; value >= 999.5 && units[1]; units++)
		value /= 1000;
	snprintf(text, PATHMM_SIZE_TEXT, value < 999.5 ? "%.3g%s" : "%.0f%s",
		 value, *units);
	return text;
}

char *text_count(double count, char text[PATHMM_SIZE_TEXT])
{
	static const char *const units[] = { "", "k", "M", "G", "T", NULL };

	return scaled(count, units, text);
}

char *text_time(double ns, char text[PATHMM_SIZE_TEXT])
{
	static const char *const units[] = { " ns", " us", " ms", " s", NULL };

	return scaled(ns, units, text);
}

/* The length of the UTF-8 character at @p, or 0 if there is none. */
static size_t decode(const unsigned char *p, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = 2 + (*p >= 0xe0) + (*p >= 0xf0);

	*code = *p;
	if (*p < 0xc0 || *p > 0xf4)
		return *p < 0x80;
	*code &= 0x7f >> length;
	for (size_t i = 1; i < length; i++) {
		if ((p[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (p[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff || *code >> 11 == 0x1b)
		return 0;
	return length;
}

char *text_clean(const char *name, bool keep_controls,
		 char text[PATHMM_PATH_MAX])
{
	char *to = text;

	while (*name && to < text + PATHMM_PATH_MAX - 4) {
		uint32_t code;
		size_t length = decode((const unsigned char *)name, &code);
		bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);

		if (length && (keep_controls || !control))
			to = mempcpy(to, name, length);
		else
			*to++ = '?';
		name += length ?: 1;
	}
	*to = '\0';
	return text;
}

bool text_unicode(void)
{
	return !strcmp(nl_langinfo(CODESET), "UTF-8");
}

int text_library_error(void)
{
	error(0, 0, "%s", name_text(pathmm_error()));
	return 1;
}

double text_time_argument(struct argp_state *state, const char *arg,
			  double bare_ns)
{
	const struct {
		const char *name;
		double ns;
	} units[] = { { "", bare_ns }, { "ns", 1 },   { "us", 1e3 },
		      { "µs", 1e3 },   { "ms", 1e6 }, { "s", 1e9 } };
	char *unit;
	double value = strtod(arg, &unit);

	unit += strspn(unit, " ");
	for (size_t i = 0; i < sizeof(units) / sizeof(units[0]); i++) {
		double ns = value * units[i].ns;

		if (!strcasecmp(unit, units[i].name) && ns >= 1 && ns <= 36e11)
			return ns;
	}
	argp_error(
		state,
		"\"%s\" is not a time from 1ns to 3600s; write it as 80us, 1.5ms or 2s",
		name_text(arg));
	return 0;
}

long text_number_argument(struct argp_state *state, const char *arg, long low,
			  long high)
{
	char *end;
	long value = strtol(arg, &end, 10);

	if (end == arg || *end || value < low || value > high)
		argp_error(state, "\"%s\" is not a number from %ld to %ld",
			   name_text(arg), low, high);
	return value;
}

void text_option_argument(struct argp_state *state, const char *arg,
			  char options[PATHMM_PATH_MAX])
{
	size_t used = strlen(options), room = PATHMM_PATH_MAX - used;

	if (!strchr(arg, '='))
		argp_error(state, "an option is KEY=VALUE, as in mode=full");
	if ((size_t)snprintf(options + used, room, "%s%s", used ? " " : "",
			     arg) >= room)
		argp_error(state, "the options are too long");
}
