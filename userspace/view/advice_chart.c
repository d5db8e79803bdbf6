// SPDX-License-Identifier: GPL-2.0
/* A service's need over time, in a terminal. */
#include <string.h>

#include "advice_print.h"
#include "base/numbers.h"
#include "plot.h"

#define LINES 8
#define EIGHTHS 8
#define MARGIN 10

uint64_t advice_chart_top(const struct advice *row, bool with_use)
{
	uint64_t most = row->soft_bytes, unit = MIB;

	for (size_t i = 0; i < row->need_count; i++)
		most = max_u64(most,
			       max_u64(row->needs[i].need_bytes,
				       with_use ? row->needs[i].used_bytes :
						  0));
	while (most / unit >= 16)
		unit *= 2;
	/* So that its quarters are round too. */
	return (most / unit / 4 + 1) * 4 * unit;
}

/* The greatest need in each column's time, so that no peak falls between two. */
static void fill_columns(const struct advice *row, uint64_t *columns, int count)
{
	uint64_t start_ns = row->needs[0].start_ns;
	uint64_t each_ns =
		(row->needs[row->need_count - 1].end_ns - start_ns) / count + 1;

	for (size_t i = 0; i < row->need_count; i++) {
		const struct advice_need *need = &row->needs[i];

		for (uint64_t at = (need->start_ns - start_ns) / each_ns;
		     at <= (need->end_ns - 1 - start_ns) / each_ns; at++)
			columns[at] = max_u64(columns[at], need->need_bytes);
	}
}

static const char *bar(uint64_t bytes, uint64_t top, int line)
{
	static const char *const bars[2][EIGHTHS + 1] = {
		{ " ", "_", "_", ".", ".", "=", "=", "#", "#" },
		{ " ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" },
	};
	uint64_t eighth = top / LINES / EIGHTHS;
	uint64_t height = add_capped(bytes, eighth - 1) / eighth;

	return bars[text_unicode()]
		   [min_u64(excess(height, (uint64_t)line * EIGHTHS), EIGHTHS)];
}

void advice_print_chart(FILE *out, const struct advice *row, int width)
{
	int count = (int)clamp_u64(width, PLOT_MIN_WIDTH + MARGIN + 2,
				   PLOT_MAX_WIDTH) -
		    MARGIN - 2;
	uint64_t top = advice_chart_top(row, false);
	uint64_t columns[PLOT_MAX_WIDTH] = {};
	bool unicode = text_unicode();
	const char *first;

	if (!row->need_count)
		return;
	fill_columns(row, columns, count);
	fprintf(out, "\nThe need of %s over time:\n", name_text(row->name));
	for (int line = LINES; line--;) {
		fprintf(out, "%*s %s", MARGIN - 1,
			line % 2 ? size_text(top / LINES * (line + 1)) : "",
			unicode ? "│" : "|");
		for (int i = 0; i < count; i++)
			fputs(bar(columns[i], top, line), out);
		fputc('\n', out);
	}
	fprintf(out, "%*s%s", MARGIN, "", unicode ? "└" : "+");
	for (int i = 0; i < count; i++)
		fputs(unicode ? "─" : "-", out);
	first = date_text(row->needs[0].start_ns);
	fprintf(out, "\n%*s%s %*s\n", MARGIN, "", first,
		count - (int)strlen(first),
		date_text(row->needs[row->need_count - 1].end_ns));
}
