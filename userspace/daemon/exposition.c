// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "daemon/exposition.h"

void expose_family(FILE *out, const char *name, const char *help)
{
	fprintf(out, "# HELP pathmm_%s %s\n# TYPE pathmm_%s %s\n", name, help,
		name, strstr(name, "_total") ? "counter" : "gauge");
}

/* One byte that is not UTF-8 would fail the scrape. */
static void write_label(FILE *out, const char *label, const char *text)
{
	fprintf(out, "%s=\"", label);
	for (const unsigned char *c = (const void *)text; *c;) {
		size_t length = text_decode(c, &(uint32_t){ 0 });

		if (*c == '"' || *c == '\\')
			fputc('\\', out);
		if (*c == '\n')
			fputs("\\n", out);
		else if (length)
			fwrite(c, 1, length, out);
		else
			fprintf(out, "\\\\x%02x", *c);
		c += length ?: 1;
	}
	fputc('"', out);
}

void expose_name(FILE *out, const char *name, const char *label,
		 const char *text)
{
	fprintf(out, "pathmm_%s{", name);
	write_label(out, label, text);
}

void expose_label(FILE *out, const char *label, const char *text)
{
	fputc(',', out);
	write_label(out, label, text);
}

void expose_value(FILE *out, double value)
{
	if (isinf(value))
		fputs(value > 0 ? "} +Inf\n" : "} -Inf\n", out);
	else
		fprintf(out, "} %.15g\n", value);
}
