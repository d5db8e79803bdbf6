// SPDX-License-Identifier: GPL-2.0
/*
 * The INI file. inih sees one line at a time and no section headers: it cuts
 * those at 49 bytes, less than a container's path, and hides empty sections.
 */
#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config/config.h"

#define BLANKS " \t"

struct parser {
	struct config *config;
	struct section *section; /* NULL in [pathmmd] */
	bool refused;
};

static char *trim(char *text)
{
	size_t length = strlen(text += strspn(text, BLANKS));

	while (length && isblank((unsigned char)text[length - 1]))
		text[--length] = '\0';
	return text;
}

static char *unquote(char *text)
{
	size_t length = strlen(text);

	if (length < 2 || !strchr("\"'", *text) || text[length - 1] != *text)
		return text;
	text[length - 1] = '\0';
	return text + 1;
}

static void cut_comment(char *line)
{
	for (char *c = line; *c; c++) {
		if (strchr("#;", *c) &&
		    (c == line || isblank((unsigned char)c[-1]))) {
			*c = '\0';
			return;
		}
	}
}

static bool begin_section(struct parser *parser, char *line)
{
	char *last = line + strlen(line) - 1, *name;
	size_t word = strlen("cgroup");
	struct rule *rule;

	if (*last != ']')
		return config_fail(parser->config,
				   "a section header must end with ]");
	*last = '\0';
	name = trim(line + 1);
	parser->section = NULL;
	if (!strcasecmp(name, "pathmmd"))
		return true;
	if (strncasecmp(name, "cgroup", word) != 0 ||
	    !isblank((unsigned char)name[word]))
		return config_fail(
			parser->config,
			"unknown section [%s]; write [pathmmd] or [cgroup PATTERN]",
			name);
	rule = config_add_rule(parser->config, unquote(trim(name + word)),
			       &default_section);
	if (rule)
		parser->section = &rule->section;
	return rule;
}

static int take_pair(void *user, const char *section, const char *key,
		     const char *value)
{
	struct parser *parser = user;
	char copy[INI_MAX_LINE];

	snprintf(copy, sizeof(copy), "%s", value);
	parser->refused = !config_set(parser->config, parser->section, key,
				      unquote(copy));
	return !parser->refused;
}

static bool parse_line(struct parser *parser, char *line)
{
	cut_comment(plain_spaces(line));
	line = trim(line);
	if (*line == '[')
		return begin_section(parser, line);
	if (strlen(line) > INI_MAX_LINE - 3)
		return config_fail(parser->config,
				   "a setting may take %d bytes; shorten it",
				   INI_MAX_LINE - 3);
	if (!ini_parse_string(line, take_pair, parser))
		return true;
	return !parser->refused &&
	       config_fail(
		       parser->config,
		       "\"%s\" is no setting; write KEY = VALUE, or begin a comment with #",
		       line);
}

bool config_parse(struct config *config, const char *name, const char *text,
		  size_t length)
{
	struct parser parser = { .config = config };
	unsigned int number = 0;
	char *copy, *line;
	bool ok = true;

	if (memchr(text, '\0', length))
		return config_fail(
			config,
			"%s:1: this is UTF-16 or binary; save it as UTF-8",
			name);
	copy = memcpy(must_alloc(length + 1, 1), text, length);
	line = copy + (strncmp(copy, "\xef\xbb\xbf", 3) ? 0 : 3);
	while (ok && *line) {
		char *end = line + strcspn(line, "\r\n");
		char *next = end + (strncmp(end, "\r\n", 2) ? !!*end : 2);

		*end = '\0';
		number++;
		ok = parse_line(&parser, line);
		line = next;
	}
	free(copy);
	return ok || config_fail(config, "%s:%u: %s", name, number,
				 last_error(config));
}

bool config_load(struct config *config, const char *path)
{
	char *text = must_alloc(CONFIG_FILE_MAX + 1, 1);
	FILE *file = fopen(path, "re");
	size_t length = file ? fread(text, 1, CONFIG_FILE_MAX + 1, file) : 0;
	bool ok;

	if (!file || ferror(file))
		ok = config_fail(config,
				 "cannot read %s: %s; check --config's path",
				 path, strerror(errno));
	else if (length > CONFIG_FILE_MAX)
		ok = config_fail(config, "%s is over 1 MiB; use globs", path);
	else
		ok = config_parse(config, path, text, length);
	if (file)
		fclose(file);
	free(text);
	return ok;
}
