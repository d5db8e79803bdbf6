// SPDX-License-Identifier: GPL-2.0
#include "spec.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>

static bool parse_option(struct spec *spec, const char *text)
{
	struct spec_option *option = &spec->options[spec->count];
	size_t length = strcspn(text, "=:");
	const char *number = text + length + 1;
	char *end;

	if (spec->count == SPEC_MAX_OPTIONS || text[length] != '=' ||
	    length >= sizeof(option->name))
		return false;
	memcpy(option->name, text, length);
	errno = 0;
	option->value = strtoll(number, &end, 10);
	spec->count++;
	return !errno && end != number && (!*end || *end == ':');
}

bool spec_parse(struct spec *spec, const char *text, struct problem *problem)
{
	const char *colon = strchrnul(strrchr(text, '/') ?: text, ':');

	memset(spec, 0, sizeof(*spec));
	spec->problem = problem;
	snprintf(spec->name, sizeof(spec->name), "%.*s", (int)(colon - text),
		 text);
	for (; *colon; colon = strchrnul(colon + 1, ':'))
		if (!parse_option(spec, colon + 1))
			return problem_set(
				problem,
				"\"%s\": write options as NAME:OPTION=NUMBER",
				text);
	return true;
}

s64 spec_option(struct spec *spec, const char *name, s64 fallback, s64 min,
		s64 max)
{
	size_t length = strlen(spec->offered);

	snprintf(spec->offered + length, sizeof(spec->offered) - length, "%s%s",
		 length ? ", " : "", name);
	for (u32 i = 0; i < spec->count; i++) {
		struct spec_option *option = &spec->options[i];

		if (strcasecmp(option->name, name) != 0)
			continue;
		option->used = true;
		if (option->value >= min && option->value <= max) {
			fallback = option->value;
			continue;
		}
		problem_set(spec->problem, "%s: %s must be from %lld to %lld",
			    spec->name, name, min, max);
		spec->failed = true;
	}
	return fallback;
}

bool spec_finish(struct spec *spec)
{
	for (u32 i = 0; i < spec->count; i++)
		if (!spec->options[i].used)
			return problem_set(
				spec->problem,
				"%s has no option \"%s\"; it takes %s",
				spec->name, spec->options[i].name,
				*spec->offered ? spec->offered : "none");
	return !spec->failed;
}
