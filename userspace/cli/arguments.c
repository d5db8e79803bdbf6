// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "arguments.h"
#include "base/numbers.h"

double time_in(const char *text, double bare_ns)
{
	const struct {
		const char *name;
		double ns;
	} units[] = {
		{ "", bare_ns },      { "ns", 1 },	    { "us", 1e3 },
		{ "µs", 1e3 },	      { "ms", 1e6 },	    { "s", 1e9 },
		{ "m", 60e9 },	      { "min", 60e9 },	    { "h", 3600e9 },
		{ "hour", 3600e9 },   { "hours", 3600e9 },  { "d", 86400e9 },
		{ "day", 86400e9 },   { "days", 86400e9 },  { "w", 604800e9 },
		{ "week", 604800e9 }, { "weeks", 604800e9 }
	};
	char *unit;
	double value = strtod(text, &unit);

	unit += strspn(unit, " ");
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcasecmp(unit, units[i].name))
			return value * units[i].ns;
	return 0;
}

double time_argument(struct argp_state *state, const char *arg, double bare_ns)
{
	double ns = time_in(arg, bare_ns);

	if (ns >= 1 && ns <= 36e11)
		return ns;
	argp_error(
		state,
		"\"%s\" is not a time from 1ns to 3600s; write it as 80us, 1.5ms or 2s",
		name_text(arg));
	return 0;
}

long number_argument(struct argp_state *state, const char *arg, long low,
		     long high)
{
	char *end;
	long value = strtol(arg, &end, 10);

	if (end == arg || *end || value < low || value > high)
		argp_error(state, "\"%s\" is not a number from %ld to %ld",
			   name_text(arg), low, high);
	return value;
}

int choice_argument(struct argp_state *state, const char *arg,
		    const struct choice *choices, const char *cure)
{
	while (choices->name && strcasecmp(choices->name, arg) != 0)
		choices++;
	if (!choices->name)
		argp_error(state, "\"%s\" is unknown; %s", name_text(arg),
			   cure);
	return choices->value;
}

void option_argument(struct argp_state *state, const char *arg,
		     char options[PATHMM_PATH_MAX])
{
	size_t used = strlen(options), room = PATHMM_PATH_MAX - used;

	if (!strchr(arg, '='))
		argp_error(state, "an option is KEY=VALUE, as in mode=full");
	if ((size_t)snprintf(options + used, room, "%s%s", used ? " " : "",
			     arg) >= room)
		argp_error(state, "the options are too long");
}
