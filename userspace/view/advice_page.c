// SPDX-License-Identifier: GPL-2.0
/* The table and each service's need over time, as HTML with drawings in it. */
#include "advice_print.h"
#include "base/numbers.h"

/* The plot's place in a drawing. */
#define LEFT 76
#define TOP 10
#define WIDTH 860
#define HEIGHT 200
#define TICKS 4

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<title>Memory that each service needs</title>\n<style>\n"
	":root { color-scheme: light dark; --page: #f3f4f6; --card: #fff; --text: #1b2027; --muted: #59636e; --rule: #dde1e6; --link: #1f66c9; --need: #8dbaf0; --use: #dadee3; --soft: #12875a; --limit: #c42b2b }\n"
	"@media screen and (prefers-color-scheme: dark) { :root { --page: #101318; --card: #1a1f26; --text: #e4e8ed; --muted: #a0aab5; --rule: #323a44; --link: #62a4ff; --need: #2b5c9e; --use: #39414b; --soft: #45c991; --limit: #ff7b72 } }\n"
	"body { font: 15px/1.5 system-ui, sans-serif; background: var(--page); color: var(--text); max-width: 1000px; margin: 24px auto; padding: 0 12px }\n"
	"section { background: var(--card); border-radius: 8px; padding: 16px 20px; margin: 16px 0; overflow-x: auto; break-inside: avoid }\n"
	"h1 { font-size: 24px; margin: 0 } h2 { font-size: 17px; margin: 0 }\n"
	"h2, td:first-child { overflow-wrap: anywhere; white-space: normal; min-width: 10em }\n"
	"p { color: var(--muted); margin: 6px 0; white-space: pre-line } a { color: var(--link) }\n"
	"table { border-collapse: collapse; width: 100%; margin-bottom: 12px }\n"
	"th { font-size: 12px; color: var(--muted) }\n"
	"th, td { text-align: left; padding: 5px 10px; border-bottom: 1px solid var(--rule); white-space: nowrap }\n"
	".number { text-align: right; font-variant-numeric: tabular-nums } .starved { color: var(--limit); font-weight: 600 }\n"
	"svg { width: 100%; min-width: 640px } text { font-size: 13px; fill: var(--muted) }\n"
	".grid { stroke: var(--rule) } .need { fill: var(--need) } .use { fill: var(--use) } rect { shape-rendering: crispEdges }\n"
	".soft, .limit { stroke-width: 2 } .soft { stroke: var(--soft) } .limit { stroke: var(--limit); stroke-dasharray: 6 4 }\n"
	"</style>\n<h1>Memory that each service needs</h1>\n";

static void print_name(FILE *out, const char *name)
{
	for (const char *at = name_text(name); *at; at++) {
		if (*at == '<' || *at == '>' || *at == '&' || *at == '"')
			fprintf(out, "&#%d;", *at);
		else
			fputc(*at, out);
	}
}

static void print_row(FILE *out, const struct advice_table *table, size_t index)
{
	const struct advice *row = &table->rows[index];
	char text[ADVICE_CELL];

	fprintf(out, "<tr%s><td>",
		row->verdict == ADVICE_STARVED ? " class=\"starved\"" : "");
	if (row->need_count)
		fprintf(out, "<a href=\"#service-%zu\">", index);
	print_name(out, row->name);
	fputs(row->need_count ? "</a>" : "", out);
	for (int column = advice_first_column(table); column < ADVICE_COLUMNS;
	     column++)
		fprintf(out, "<td%s>%s",
			advice_is_number(column) ? " class=\"number\"" : "",
			advice_cell(table, row, column, text));
	fputc('\n', out);
}

static void print_table(FILE *out, const struct advice_table *table)
{
	fprintf(out, "<section><table>\n<tr><th>%s", advice_subject(table));
	for (int column = advice_first_column(table); column < ADVICE_COLUMNS;
	     column++)
		fprintf(out, "<th%s>%s",
			advice_is_number(column) ? " class=\"number\"" : "",
			advice_headings[column]);
	fputc('\n', out);
	for (size_t i = 0; i < table->count; i++)
		print_row(out, table, i);
	fputs("</table>\n<p>", out);
	advice_print_notes(out, table);
	fputs("</p></section>\n", out);
}

struct scale {
	uint64_t start_ns;
	uint64_t span_ns;
	uint64_t top_bytes;
};

static double x_of(const struct scale *scale, uint64_t ns)
{
	return LEFT +
	       WIDTH * (double)(ns - scale->start_ns) / (double)scale->span_ns;
}

static double y_of(const struct scale *scale, uint64_t bytes)
{
	return TOP + HEIGHT - HEIGHT * (double)bytes / (double)scale->top_bytes;
}

static void draw_level(FILE *out, const struct scale *scale, const char *class,
		       uint64_t bytes)
{
	if (bytes <= scale->top_bytes)
		fprintf(out, "<path class=\"%s\" d=\"M%d %.1fh%d\"/>\n", class,
			LEFT, y_of(scale, bytes), WIDTH);
}

static void draw_axes(FILE *out, const struct scale *scale)
{
	for (int i = 0; i <= TICKS; i++) {
		uint64_t ns = scale->start_ns + scale->span_ns / TICKS * i;
		uint64_t bytes = scale->top_bytes / TICKS * i;
		const char *anchor = i == TICKS ? "end" : "middle";

		draw_level(out, scale, "grid", bytes);
		fprintf(out,
			"<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s</text>\n",
			LEFT - 8, y_of(scale, bytes) + 4, size_text(bytes));
		fprintf(out,
			"<path class=\"grid\" d=\"M%.1f %dv6\"/><text x=\"%.1f\" y=\"%d\" text-anchor=\"%s\">%s</text>\n",
			x_of(scale, ns), TOP + HEIGHT, x_of(scale, ns),
			TOP + HEIGHT + 20, i ? anchor : "start", date_text(ns));
	}
}

/* No bar is too thin to see. */
static void draw_bar(FILE *out, const struct scale *scale,
		     const struct advice_need *need, bool use)
{
	double x = x_of(scale, need->start_ns);
	double width = x_of(scale, need->end_ns) - x;
	double y = y_of(scale, use ? need->used_bytes : need->need_bytes);

	fprintf(out,
		"<rect class=\"%s\" x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%.1f\"><title>%s to %s: needed %s, used %s</title></rect>\n",
		use ? "use" : "need", x, y, width > 1 ? width + 0.1 : 1,
		TOP + HEIGHT - y, date_text(need->start_ns),
		date_text(need->end_ns), size_text(need->need_bytes),
		size_text(need->used_bytes));
}

static void draw_legend(FILE *out, bool with_limit)
{
	fprintf(out,
		"<g transform=\"translate(%d %d)\">\n"
		"<rect class=\"need\" width=\"18\" height=\"12\"/><text x=\"24\" y=\"11\">greatest need</text>\n"
		"<rect class=\"use\" x=\"150\" width=\"18\" height=\"12\"/><text x=\"174\" y=\"11\">greatest use</text>\n"
		"<path class=\"soft\" d=\"M300 6h18\"/><text x=\"324\" y=\"11\">soft size</text>\n%s</g>\n",
		LEFT, TOP + HEIGHT + 36,
		with_limit ?
			"<path class=\"limit\" d=\"M420 6h18\"/><text x=\"444\" y=\"11\">present limit</text>\n" :
			"");
}

static void print_service(FILE *out, const struct advice_table *table,
			  size_t index)
{
	const struct advice *row = &table->rows[index];
	const struct scale scale = {
		.start_ns = row->needs[0].start_ns,
		.span_ns = row->needs[row->need_count - 1].end_ns -
			   row->needs[0].start_ns,
		.top_bytes = advice_chart_top(row, true),
	};
	char text[ADVICE_CELL];

	fprintf(out, "<section id=\"service-%zu\"><h2>", index);
	print_name(out, row->name);
	fprintf(out,
		"</h2>\n<p>It needs %s, %s swap and at %s a miss.</p>\n"
		"<svg role=\"img\" aria-label=\"Need and use over time\" viewBox=\"0 0 %d %d\">\n",
		advice_cell(table, row, COLUMN_SOFT, text),
		row->can_swap ? "with" : "without",
		time_text((double)row->miss_ns), LEFT + WIDTH + 4,
		TOP + HEIGHT + 54);
	draw_axes(out, &scale);
	for (size_t i = 0; i < 2 * row->need_count; i++)
		draw_bar(out, &scale, &row->needs[i % row->need_count],
			 i < row->need_count);
	draw_level(out, &scale, "soft", row->soft_bytes);
	draw_level(out, &scale, "limit", advice_limit(row));
	draw_legend(out, advice_limit(row) <= scale.top_bytes);
	fputs("</svg></section>\n", out);
}

void advice_print_page(FILE *out, const struct advice_table *table)
{
	fputs(head, out);
	fprintf(out, "<p>By pathmm recommend, on %s.</p>\n",
		date_text(table->now_ns));
	print_table(out, table);
	for (size_t i = 0; i < table->count; i++)
		if (table->rows[i].need_count)
			print_service(out, table, i);
	fputs("</html>\n", out);
}
