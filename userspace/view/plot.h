/* SPDX-License-Identifier: GPL-2.0 */
/* Curves drawn in text. */
#ifndef PATHMM_VIEW_PLOT_H
#define PATHMM_VIEW_PLOT_H

#include "sizing.h"

#define PLOT_MIN_WIDTH 32
#define PLOT_MAX_WIDTH 500
/* Lines that a plot takes beyond its height: title, axis and labels. */
#define PLOT_FRAME_LINES 3

/**
 * struct plot - how to draw
 * @width: columns, labels included
 * @height: lines of the curve itself
 * @logarithmic: the vertical axis covers four decades
 * @totals: misses, rather than misses per second
 */
struct plot {
	int width;
	int height;
	bool logarithmic;
	bool totals;
};

#define EIGHTHS 8

/* What a plot is drawn with, in this locale. */
struct glyphs {
	const char *bars[EIGHTHS + 1];
	const char *floor, *mark, *mark_foot, *size;
	const char *side, *side_tick, *corner, *base, *base_tick;
};

const struct glyphs *plot_glyphs(void);

/* The width of the terminal behind @out, or $COLUMNS, or 80. */
int plot_width(FILE *out);

/* Misses per second for each miss in @curve. */
double plot_rate(const struct pathmm_curve *curve);

/* Shades the sizes below the floor. @mark is a size, or UINT64_MAX. */
void plot_curve(FILE *out, const struct plot *plot,
		const struct pathmm_curve *curve, uint64_t mark);

/*
 * The slowdown by soft limit, on a log scale, over the range in which the
 * decision lies. Shades up to the upper bound, and marks @limit and the sizes.
 */
void plot_slowdown(FILE *out, const struct plot *plot,
		   const struct sizing *sizing, uint64_t limit);

/* The shape alone, on one line. */
void plot_sparkline(FILE *out, const struct pathmm_curve *curve, int width);

#endif
