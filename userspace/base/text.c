// SPDX-License-Identifier: GPL-2.0
#include <langinfo.h>
#include <string.h>

#include "text.h"

static char *scaled(double value, const char *const *units, char *text)
{
	for (; value >= 999.5 && units[1]; units++)
		value /= 1000;
	snprintf(text, NUMBER_TEXT, value < 999.5 ? "%.3g%s" : "%.0f%s", value,
		 *units);
	return text;
}

char *text_count(double count, char text[NUMBER_TEXT])
{
	static const char *const units[] = { "", "k", "M", "G", "T", NULL };

	return scaled(count, units, text);
}

char *text_time(double ns, char text[NUMBER_TEXT])
{
	static const char *const units[] = { " ns", " us", " ms", " s", NULL };
	static const char *const hours[] = { " h", NULL };
	static const char *const minutes[] = { " min", NULL };

	if (ns >= 7200e9)
		return scaled(ns / 3600e9, hours, text);
	if (ns >= 600e9)
		return scaled(ns / 60e9, minutes, text);
	return scaled(ns, units, text);
}

size_t text_decode(const unsigned char *p, uint32_t *code)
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

char *text_clean(const char *name, bool keep_controls, char text[PATH_MAX])
{
	char *to = text;

	while (*name && to < text + PATH_MAX - 4) {
		uint32_t code;
		size_t length = text_decode((const unsigned char *)name, &code);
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
