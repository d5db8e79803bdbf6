/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers and names, as people read them. */
#ifndef PATHMM_BASE_TEXT_H
#define PATHMM_BASE_TEXT_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define NUMBER_TEXT 16

/* Each result lasts until the end of the enclosing block. */
#define size_text(bytes) text_size(bytes, (char[NUMBER_TEXT]){})
#define count_text(count) text_count(count, (char[NUMBER_TEXT]){})
#define time_text(ns) text_time(ns, (char[NUMBER_TEXT]){})
#define name_text(name) text_clean(name, false, (char[PATH_MAX]){})

/* Inline, so that libpathmm can use it and export no name but its own. */
static inline char *text_size(uint64_t bytes, char text[NUMBER_TEXT])
{
	double value = (double)bytes / 1024;
	const char *unit = "KMGTPE";
	int decimals;

	if (bytes < 1024) {
		snprintf(text, NUMBER_TEXT, "%u B", (unsigned int)bytes);
		return text;
	}
	for (; value >= 1023.5; unit++)
		value /= 1024;
	decimals = (value < 9.995) + (value < 99.95);
	snprintf(text, NUMBER_TEXT, "%.*f %ciB", decimals, value, *unit);
	return text;
}

char *text_count(double count, char text[NUMBER_TEXT]);
char *text_time(double ns, char text[NUMBER_TEXT]);

/* The length of the UTF-8 character at @p, or 0 if there is none. */
size_t text_decode(const unsigned char *p, uint32_t *code);

/* Puts "?" for what is not UTF-8 and, unless kept, for control characters. */
char *text_clean(const char *name, bool keep_controls, char text[PATH_MAX]);

/* Whether the locale can show block characters. */
bool text_unicode(void);

#endif
