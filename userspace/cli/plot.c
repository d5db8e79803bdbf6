// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "plot.h"
#include "text.h"

#define MARGIN 7
#define LABEL_COLUMNS 10
#define DECADES 4
#define EIGHTHS 8

struct glyphs {
	const char *bars[EIGHTHS + 1];
	const char *floor, *mark, *mark_foot;
	const char *side, *side_tick, *corner, *base, *base_tick;
};

static const struct glyphs unicode = {
	.bars = { " ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" },
	.floor = "░",
	.mark = "┃",
	.mark_foot = "┸",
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
	.side = "|",
	.side_tick = "+",
	.corner = "+",
	.base = "-",
	.base_tick = "+",
};

/* Column c covers the sizes from c * @column_bytes on. */
struct axes {
	int columns;
	int mark_column;
	double column_bytes;
	double tick_bytes;
	double scale;
	double top;
};

static const struct glyphs *glyphs(void)
{
	return text_unicode() ? &unicode : &ascii;
}

const char *plot_floor_symbol(void)
{
	return glyphs()->floor;
}

const char *plot_mark_symbol(void)
{
	return glyphs()->mark;
}

static int clamp_width(long width)
{
	if (width < PLOT_MIN_WIDTH)
		return PLOT_MIN_WIDTH;
	return width < PLOT_MAX_WIDTH ? (int)width : PLOT_MAX_WIDTH;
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

static struct axes choose_axes(const struct plot *plot,
			       const struct pathmm_curve *curve, uint64_t mark)
{
	double end = (double)pathmm_curve_size_for_misses(curve, 0);
	struct axes axes = { .mark_column = -1, .tick_bytes = 4096 };

	end = fmax(end, 4096);
	/* A distant mark would squeeze the curve into a corner. */
	if ((double)mark < 3 * end && mark != UINT64_MAX)
		end = fmax(end, (double)mark);
	axes.columns = clamp_width(plot->width) - MARGIN - 2;
	axes.column_bytes = 1.08 * end / axes.columns;
	while (axes.tick_bytes < LABEL_COLUMNS * axes.column_bytes)
		axes.tick_bytes *= 2;
	if ((double)mark <= end && mark != UINT64_MAX)
		axes.mark_column = (int)((double)mark / axes.column_bytes);
	axes.scale = plot->totals ? 1 : plot_rate(curve);
	axes.top = round_up(fmax(peak(curve) * axes.scale, 1));
	return axes;
}

/* Any miss at all shows, however small beside the peak. */
static int eighths(double misses, double share, int height)
{
	return misses > 0 ? (int)fmax(round(share * height * EIGHTHS), 1) : 0;
}

static const char *cell(const struct plot *plot, const struct axes *axes,
			const struct pathmm_curve *curve, int row, int column)
{
	uint64_t size = to_size((column + 0.5) * axes->column_bytes);
	double misses = pathmm_curve_misses(curve, size);
	double share = misses * axes->scale / axes->top;
	int filled;

	if (column == axes->mark_column)
		return glyphs()->mark;
	if (plot->logarithmic && share > 0)
		share = 1 + log10(share) / DECADES;
	filled = eighths(misses, share, plot->height) - row * EIGHTHS;
	if (filled <= 0)
		return NULL;
	if (size < curve->floor_bytes)
		return filled >= EIGHTHS / 2 || !row ? glyphs()->floor : NULL;
	return glyphs()->bars[filled < EIGHTHS ? filled : EIGHTHS];
}

static void draw_row(FILE *out, const struct plot *plot,
		     const struct axes *axes, const struct pathmm_curve *curve,
		     int row)
{
	double share = (row + 1.0) / plot->height;
	int step = plot->height < 8 ? 2 : plot->height / 4;
	bool labelled = (plot->height - 1 - row) % step == 0;
	int blanks = 0;

	if (plot->logarithmic)
		share = pow(10, (share - 1) * DECADES);
	fprintf(out, "%*s %s", MARGIN - 1,
		labelled ? count_text(share * axes->top) : "",
		labelled ? glyphs()->side_tick : glyphs()->side);
	for (int column = 0; column < axes->columns; column++) {
		const char *glyph = cell(plot, axes, curve, row, column);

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
	double next = floor((column + 1) * ticks);

	return next > floor(column * ticks) ? to_size(next * axes->tick_bytes) :
					      0;
}

static void draw_base(FILE *out, const struct plot *plot,
		      const struct axes *axes)
{
	int at;

	fprintf(out, "%*s %s", MARGIN - 1, plot->logarithmic ? "" : "0",
		glyphs()->corner);
	for (int column = 0; column < axes->columns; column++)
		if (column == axes->mark_column)
			fputs(glyphs()->mark_foot, out);
		else
			fputs(tick_at(axes, column) ? glyphs()->base_tick :
						      glyphs()->base,
			      out);
	at = fprintf(out, "\n%*s0", MARGIN, "") - 1;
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
	struct plot used = *plot;
	struct axes axes;

	used.totals |= !curve->window_ns;
	axes = choose_axes(&used, curve, mark);
	fprintf(out, "misses%s\n", used.totals ? "" : "/s");
	for (int row = used.height - 1; row >= 0; row--)
		draw_row(out, &used, &axes, curve, row);
	draw_base(out, &used, &axes);
}

void plot_sparkline(FILE *out, const struct pathmm_curve *curve, int width)
{
	double end = (double)pathmm_curve_size_for_misses(curve, 0);
	double top = peak(curve);

	for (int column = 0; column < width; column++) {
		uint64_t size = to_size((column + 0.5) * end / width);
		double misses = pathmm_curve_misses(curve, size);

		/* Never blank, so that it stays one word. */
		fputs(glyphs()->bars[eighths(misses, misses / top, 1) ?: 1],
		      out);
	}
}
