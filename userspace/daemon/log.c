// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/text.h"
#include "daemon/log.h"

/* The variable is inherited, so it may describe another stream than ours. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat st;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &st))
		return false;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)st.st_dev,
		 (uintmax_t)st.st_ino);
	return !strcmp(stream, ours);
}

void say(int level, const char *format, ...)
{
	char line[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	/* Whoever owns a cgroup chooses its name. */
	if (stderr_is_journal())
		fprintf(stderr, "<%d>%s\n", level, name_text(line));
	else
		fprintf(stderr, "pathmmd: %s%s\n",
			level == LOG_WARNING ? "warning: " : "",
			name_text(line));
}

const char *format_limit(uint64_t bytes, char text[PATHMM_SIZE_TEXT])
{
	return bytes == UNLIMITED ? "max" : pathmm_format_size(bytes, text);
}

const char *format_span(uint64_t ns, char text[PATHMM_SIZE_TEXT])
{
	static const struct {
		double seconds;
		const char *name;
	} units[] = { { 86400, "days" },
		      { 3600, "hours" },
		      { 60, "minutes" },
		      { 1, "s" } };
	double seconds = (double)ns / 1e9;
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(units) && seconds < 2 * units[i].seconds)
		i++;
	snprintf(text, PATHMM_SIZE_TEXT, "%.*f %s", seconds < 2,
		 seconds / units[i].seconds, units[i].name);
	return text;
}
