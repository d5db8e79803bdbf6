// SPDX-License-Identifier: GPL-2.0
/* Sizes as people write and read them. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "internal.h"

static const char units[] = "KMGTPE";

static const char *skip_space(const char *p)
{
	while (isspace((unsigned char)*p))
		p++;
	return p;
}

/* Returns the unit's power of two, or -1 if @p is no unit. */
static int parse_unit(const char *p)
{
	const char *unit = *p ? strchr(units, toupper((unsigned char)*p)) :
				NULL;

	if (unit && toupper((unsigned char)*++p) == 'I')
		p++;
	if (toupper((unsigned char)*p) == 'B')
		p++;
	if (*skip_space(p))
		return -1;
	return unit ? 10 * (int)(unit - units + 1) : 0;
}

int pathmm_parse_size(const char *text, uint64_t *bytes)
{
	unsigned __int128 whole = 0, fraction = 0, scale = 1;
	const char *p = skip_space(text);
	int digits = 0, shift;

	for (; isdigit((unsigned char)*p); p++, digits++)
		if (whole <= UINT64_MAX)
			whole = whole * 10 + (*p - '0');
	if (*p == '.')
		p++;
	for (; isdigit((unsigned char)*p); p++, digits++) {
		if (scale > UINT64_MAX / 10)
			continue;
		fraction = fraction * 10 + (*p - '0');
		scale *= 10;
	}
	shift = parse_unit(skip_space(p));
	if (!digits || shift < 0 || (fraction && !shift))
		return libpathmm_fail(
			EINVAL,
			"\"%.64s\" is not a size; write it as 4096, 96M or 1.5G",
			text);
	if (whole > UINT64_MAX >> shift)
		return libpathmm_fail(
			ERANGE, "\"%.64s\" is too large; sizes end below 16E",
			text);
	*bytes = (uint64_t)((whole << shift) + (fraction << shift) / scale);
	return 0;
}

_Static_assert(PATHMM_SIZE_TEXT >= NUMBER_TEXT, "a size fits");

char *pathmm_format_size(uint64_t bytes, char text[PATHMM_SIZE_TEXT])
{
	return text_size(bytes, text);
}
