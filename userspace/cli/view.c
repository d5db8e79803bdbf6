// SPDX-License-Identifier: GPL-2.0
/* A curve for people to read. */
#include <inttypes.h>
#include <sys/param.h>

#include "text.h"
#include "view.h"

/* Below this many, sampling error exceeds a tenth. */
#define FEW_SAMPLES 100

uint64_t view_room(const struct pathmm_curve *curve, uint64_t limit)
{
	if (limit == UINT64_MAX)
		return limit;
	return limit - MIN(limit, curve->uncovered_bytes);
}

bool view_has_evidence(const struct pathmm_curve *curve)
{
	return curve->points[0].misses > 0 &&
	       (!curve->references || curve->references >= FEW_SAMPLES);
}

void view_notes(const struct view *view,
		void (*note)(const char *text, void *context), void *context)
{
	const struct pathmm_curve *curve = view->curve;
	bool drawn = view_has_evidence(curve);
	const struct {
		bool applies;
		const char *text;
	} notes[] = {
		{ curve->paused != 0,
		  "tracking is paused; this is the last curve before that" },
		{ !drawn,
		  "too little reuse was seen for a curve: idle, small, or too brief" },
		{ drawn && !view->finished &&
			  (double)curve->first_touches >
				  curve->points[0].misses / 4,
		  "many pages were seen only once; if they return, the curve will grow" },
		{ drawn && curve->samples && curve->samples < FEW_SAMPLES &&
			  curve->resolution_bytes > curve->page_bytes,
		  "few pages were sampled, so the curve is coarse; mode=full is exact" },
		{ curve->unseen_bytes != 0,
		  "the use of some memory (KVM, hugetlbfs, DMA) is unseen; it is not cold" },
		{ curve->dropped != 0,
		  "references were dropped for want of memory or time; the counts are too low" },
	};

	for (size_t i = 0; i < sizeof(notes) / sizeof(notes[0]); i++)
		if (notes[i].applies)
			note(notes[i].text, context);
}

static void print_note(const char *text, void *out)
{
	fprintf(out, "  note: %s\n", text);
}

static void print_limit(FILE *out, const struct view *view)
{
	struct pathmm_point at =
		pathmm_curve_at(view->curve,
				view_room(view->curve, view->limit));
	double rate = plot_rate(view->curve);

	fprintf(out, "  %s limit %s: %s%s misses/s", plot_mark_symbol(),
		size_text(view->limit),
		at.size < view->curve->floor_bytes ? "at least " : "",
		count_text(at.misses * rate));
	if (at.misses > 0)
		fprintf(out, " (anon %s, file %s, error %s)",
			count_text(at.anon * rate), count_text(at.file * rate),
			count_text(at.error * rate));
	fputc('\n', out);
}

static void print_legend(FILE *out, const struct view *view)
{
	const struct pathmm_curve *curve = view->curve;

	if (view->limit != UINT64_MAX && view_has_evidence(curve))
		print_limit(out, view);
	if (curve->floor_bytes && view_has_evidence(curve))
		fprintf(out, "  %s below %s, only a lower bound\n",
			plot_floor_symbol(), size_text(curve->floor_bytes));
	if (curve->uncovered_bytes)
		fprintf(out,
			"  not on the curve: %s of kernel and locked memory\n",
			size_text(curve->uncovered_bytes));
	if (curve->unseen_bytes)
		fprintf(out, "  not on the curve: %s of unseen memory\n",
			size_text(curve->unseen_bytes));
	view_notes(view, print_note, out);
}

static void print_cost(FILE *out, const struct sizing *sizing)
{
	const struct miss_cost *cost = &sizing->cost;

	if (cost->file_ns <= 0)
		fputs("  The cost of a miss is unknown; give --miss-cost for more sizes.\n",
		      out);
	else if (cost->anon_ns == cost->file_ns)
		fprintf(out, "  A miss costs %s (%s).\n",
			time_text(cost->file_ns),
			cost->measured ? "measured" : "given");
	else
		fprintf(out,
			"  A miss costs %s from swap and %s from a file (measured).\n",
			time_text(cost->anon_ns), time_text(cost->file_ns));
	if (!sizing->residency.can_swap)
		fprintf(out,
			"  Nothing can be swapped, so all that is not cache must fit: %s at its peak.\n",
			size_text(MAX(sizing->residency.swap_backed_bytes,
				      sizing->residency.peak_bytes)));
}

static void print_level(FILE *out, const struct sizing_level *level)
{
	if (level->slowdown > 0)
		fprintf(out, "  %2.0f%% slowdown", 100 * level->slowdown);
	else
		fputs("     no misses", out);
	fprintf(out, "  %9s", size_text(level->bytes));
	if (level->at_floor)
		fputs("  or less: the curve's floor hides smaller sizes", out);
	else if (level->estimate_bytes < level->bytes - level->bytes / 100)
		fprintf(out, "  %s by this curve alone, which is not yet safe",
			size_text(level->estimate_bytes));
	fputc('\n', out);
}

static void print_soft_limits(FILE *out, const struct sizing *sizing)
{
	fputs("\nMemory needed, as a soft limit (memory.high):\n", out);
	for (int i = 0; i < sizing->count; i++)
		print_level(out, &sizing->levels[i]);
	print_cost(out, sizing);
	if (sizing->since_attach)
		fprintf(out,
			"  This rests on the %s since attach; a rarer job may need more.\n",
			time_text((double)sizing->since_attach->window_ns));
}

static void print_hard_limit(FILE *out, const struct view *view)
{
	uint64_t limit = sizing_hard_limit(&view->sizing->residency);

	if (!limit)
		return;
	fprintf(out, "\nNot to be killed, as a hard limit (memory.max): %s\n",
		size_text(limit));
	fprintf(out, "  That is its peak of %s, %s, and some slack.\n",
		size_text(view->sizing->residency.peak_bound_bytes),
		view->finished ? "without cache" :
				 "with any cache that it had");
	if (view->sizing->count && limit < view->sizing->levels[0].bytes)
		fputs("  Set it no lower than the soft limit that you pick, or it takes that one's place.\n",
		      out);
}

void view_print(FILE *out, const struct view *view, const struct plot *plot)
{
	const struct pathmm_curve *curve = view->curve;

	fprintf(out, "%s: over %s, %s of CPU, %" PRIu64 " pages sampled\n",
		name_text(view->name), time_text((double)curve->window_ns),
		time_text((double)curve->cpu_ns), curve->samples);
	if (view_has_evidence(curve))
		plot_curve(out, plot, curve,
			   view_room(view->curve, view->limit));
	print_legend(out, view);
	if (!view->sizing)
		return;
	if (view->sizing->count)
		print_soft_limits(out, view->sizing);
	print_hard_limit(out, view);
}
