// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "base/text.h"
#include "plot.h"

#define MARGIN 7
#define LABEL_COLUMNS 10
#define DECADES 4
#define TOP_SLOWDOWN 10.0

static const struct glyphs unicode = {
	.bars = { " ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" },
	.floor = "░",
	.mark = "┃",
	.mark_foot = "┸",
	.size = "▲",
	.side = "│",
	.side_tick = "┤",
	.corner = "└",
	.base = "─",
	.base_tick = "┬",
};

static const struct glyphs ascii = {
	.bars = { " ", "_", "_", ".", ".", "=", "=", "#", "#" },
	.floor = ":",
	.mark = "!",
	.mark_foot = "!",
	.size = "^",
	.side = "|",
	.side_tick = "+",
	.corner = "+",
	.base = "-",
	.base_tick = "+",
};

/* Column c covers the sizes from (@first + c) * @column_bytes on. */
struct axes {
	int first;
	int columns;
	int mark_column;
	double column_bytes;
	double tick_bytes;
	bool logarithmic;
	double top;
	bool percent;
};

/* A bar up to @value, and shade up to @shade. */
struct column {
	double value;
	double shade;
	bool is_size;
};

const struct glyphs *plot_glyphs(void)
{
	return text_unicode() ? &unicode : &ascii;
}

static int clamp_width(long width)
{
	return (int)MIN(MAX(width, PLOT_MIN_WIDTH), PLOT_MAX_WIDTH);
}

int plot_width(FILE *out)
{
	struct winsize window;

	if (!ioctl(fileno(out), TIOCGWINSZ, &window) && window.ws_col)
		return clamp_width(window.ws_col);
	return clamp_width(strtol(getenv("COLUMNS") ?: "", NULL, 10) ?: 80);
}

double plot_rate(const struct pathmm_curve *curve)
{
	return curve->window_ns ? 1e9 / (double)curve->window_ns : 0;
}

static double peak(const struct pathmm_curve *curve)
{
	double most = 0;

	for (size_t i = 0; i < curve->count; i++)
		most = fmax(most, curve->points[i].misses);
	return most;
}

/* The next number with one significant digit, or two if it begins with 1. */
static double round_up(double value)
{
	double unit = pow(10, floor(log10(value)));

	if (value < 2 * unit)
		unit /= 5;
	return ceil(value / unit - 1e-9) * unit;
}

static uint64_t to_size(double bytes)
{
	return bytes < 0x1p64 ? (uint64_t)bytes : UINT64_MAX;
}

static int column_of(const struct axes *axes, uint64_t size)
{
	double column = floor((double)size / axes->column_bytes) - axes->first;

	return column >= 0 && column < axes->columns ? (int)column : -1;
}

static uint64_t size_in(const struct axes *axes, int column)
{
	return to_size((axes->first + column + 0.5) * axes->column_bytes);
}

static struct axes choose_axes(const struct plot *plot, double start,
			       double end, uint64_t mark)
{
	struct axes axes = { .tick_bytes = 4096 };

	end = fmax(end, 4096);
	/* A distant mark would squeeze the curve into a corner. */
	if ((double)mark < 3 * end && mark != UINT64_MAX) {
		start = fmin(start, (double)mark);
		end = fmax(end, (double)mark);
	}
	axes.columns = clamp_width(plot->width) - MARGIN - 2;
	axes.column_bytes = 1.08 * (end - start) / axes.columns;
	axes.first = (int)(start / axes.column_bytes);
	while (axes.tick_bytes < LABEL_COLUMNS * axes.column_bytes)
		axes.tick_bytes *= 2;
	axes.mark_column = (double)mark <= end && mark != UINT64_MAX ?
				   column_of(&axes, mark) :
				   -1;
	return axes;
}

/* Any miss at all shows, however small beside the peak. */
static int eighths(double misses, double share, int height)
{
	return misses > 0 ? (int)fmax(round(share * height * EIGHTHS), 1) : 0;
}

static int eighths_in_row(const struct axes *axes, double value, int height,
			  int row)
{
	double share = fmin(value / axes->top, 1);

	if (axes->logarithmic && share > 0)
		share = 1 + log10(share) / DECADES;
	return eighths(value, share, height) - row * EIGHTHS;
}

static const char *cell(const struct axes *axes, const struct column *column,
			int height, int row)
{
	int filled = eighths_in_row(axes, column->value, height, row);
	int shaded = eighths_in_row(axes, column->shade, height, row);

	if (filled > 0)
		return plot_glyphs()->bars[filled < EIGHTHS ? filled : EIGHTHS];
	return shaded >= (row ? EIGHTHS / 2 : 1) ? plot_glyphs()->floor : NULL;
}

static void draw_row(FILE *out, const struct axes *axes,
		     const struct column *columns, int height, int row)
{
	double share = (row + 1.0) / height, value;
	bool labelled = (height - 1 - row) % (height < 8 ? 2 : height / 4) == 0;
	char label[32] = "";
	int blanks = 0;

	if (axes->logarithmic)
		share = pow(10, (share - 1) * DECADES);
	value = share * axes->top;
	if (labelled && axes->percent)
		snprintf(label, sizeof(label), "%.*f%%", value < 0.99, value);
	else if (labelled)
		text_count(value, label);
	fprintf(out, "%*s %s", MARGIN - 1, label,
		labelled ? plot_glyphs()->side_tick : plot_glyphs()->side);
	for (int column = 0; column < axes->columns; column++) {
		const char *glyph =
			column == axes->mark_column ?
				plot_glyphs()->mark :
				cell(axes, &columns[column], height, row);

		if (glyph)
			fprintf(out, "%*s%s", blanks, "", glyph);
		blanks = glyph ? 0 : blanks + 1;
	}
	fputc('\n', out);
}

/* The size that is labelled in @column, or 0. */
static uint64_t tick_at(const struct axes *axes, int column)
{
	double ticks = axes->column_bytes / axes->tick_bytes;
	double next = floor((axes->first + column + 1) * ticks);

	return next > floor((axes->first + column) * ticks) ?
		       to_size(next * axes->tick_bytes) :
		       0;
}

static void draw(FILE *out, const struct axes *axes,
		 const struct column *columns, int height)
{
	int at;

	for (int row = height - 1; row >= 0; row--)
		draw_row(out, axes, columns, height, row);
	fprintf(out, "%*s %s", MARGIN - 1, axes->logarithmic ? "" : "0",
		plot_glyphs()->corner);
	for (int column = 0; column < axes->columns; column++)
		if (columns[column].is_size)
			fputs(plot_glyphs()->size, out);
		else if (column == axes->mark_column)
			fputs(plot_glyphs()->mark_foot, out);
		else
			fputs(tick_at(axes, column) ? plot_glyphs()->base_tick :
						      plot_glyphs()->base,
			      out);
	fputc('\n', out);
	at = axes->first ? 0 : fprintf(out, "%*s0", MARGIN, "");
	for (int column = 0; column + 4 < axes->columns; column++) {
		uint64_t size = tick_at(axes, column);

		if (size)
			at += fprintf(out, "%*s", MARGIN + column + 5 - at,
				      size_text(size));
	}
	fputc('\n', out);
}

void plot_curve(FILE *out, const struct plot *plot,
		const struct pathmm_curve *curve, uint64_t mark)
{
	struct axes axes =
		choose_axes(plot, 0,
			    (double)pathmm_curve_size_for_misses(curve, 0),
			    mark);
	bool totals = plot->totals || !curve->window_ns;
	double scale = totals ? 1 : plot_rate(curve);
	struct column columns[PLOT_MAX_WIDTH] = {};

	for (int i = 0; i < axes.columns; i++) {
		uint64_t size = size_in(&axes, i);

		columns[i].shade = pathmm_curve_misses(curve, size) * scale;
		columns[i].value = size < curve->floor_bytes ? 0 :
							       columns[i].shade;
	}
	axes.logarithmic = plot->logarithmic;
	axes.top = round_up(fmax(peak(curve) * scale, 1));
	fprintf(out, "Misses%s (pages read back) at each memory size:\n",
		totals ? "" : " a second");
	draw(out, &axes, columns, plot->height);
}

void plot_slowdown(FILE *out, const struct plot *plot,
		   const struct sizing *sizing, uint64_t limit)
{
	double end = (double)sizing->levels[0].soft_bytes;
	struct column columns[PLOT_MAX_WIDTH] = {};
	struct pathmm_answer worst;
	struct axes axes;

	/* From a little below where it leaves the top of the plot. */
	pathmm_size(&sizing->question, TOP_SLOWDOWN, &worst);
	axes = choose_axes(plot,
			   fmax((double)worst.estimate_bytes - end / 8, 0),
			   fmax(end, (double)worst.estimate_bytes), limit);
	for (int i = 0; i < axes.columns; i++) {
		struct pathmm_slowdown at =
			pathmm_slowdown_at(&sizing->question,
					   size_in(&axes, i));

		columns[i].value = 100 * at.estimate;
		columns[i].shade = 100 * at.upper;
	}
	for (int i = 0; i < sizing->count; i++) {
		int column = column_of(&axes, sizing->levels[i].soft_bytes);

		if (column >= 0 && sizing->levels[i].doubt != PATHMM_SQUEEZED)
			columns[column].is_size = true;
	}
	axes.logarithmic = true;
	axes.top = 100 * TOP_SLOWDOWN;
	axes.percent = true;
	fputs("Slowdown at each memory limit:\n", out);
	draw(out, &axes, columns, plot->height);
}

void plot_sparkline(FILE *out, const struct pathmm_curve *curve, int width)
{
	double end = (double)pathmm_curve_size_for_misses(curve, 0);
	double top = peak(curve);

	for (int column = 0; column < width; column++) {
		uint64_t size = to_size((column + 0.5) * end / width);
		double misses = pathmm_curve_misses(curve, size);

		/* Never blank, so that it stays one word. */
		fputs(plot_glyphs()->bars[eighths(misses, misses / top, 1) ?: 1],
		      out);
	}
}
