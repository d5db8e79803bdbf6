// SPDX-License-Identifier: GPL-2.0
/* A curve for people to read. */
#include <inttypes.h>

#include "base/numbers.h"
#include "base/text.h"
#include "view.h"

/* Below this many, sampling error exceeds a tenth. */
#define FEW_SAMPLES 100

uint64_t view_room(const struct pathmm_curve *curve, uint64_t limit)
{
	return limit == UNLIMITED ? limit :
				    excess(limit, curve->uncovered_bytes);
}

bool view_has_evidence(const struct pathmm_curve *curve)
{
	return curve->points[0].misses > 0 &&
	       (!curve->references || curve->references >= FEW_SAMPLES);
}

bool view_has_sizes(const struct view *view)
{
	const struct pathmm_curve *curve = view->sizing->question.curve;

	return view_has_evidence(curve) || (curve->bounded && !view->finished);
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
		{ drawn && (double)curve->prefaulted_touches >
				   (curve->points[0].misses +
				    (double)curve->first_touches) /
					   4,
		  "many touches were of newly mapped files, where the kernel maps ahead; less may be in use" },
		{ curve->unseen_bytes != 0,
		  "the use of some memory (KVM, hugetlbfs, DMA) is unseen; it is not cold" },
		{ curve->dropped != 0,
		  "references were dropped for want of memory or time; the counts are too low" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(notes); i++)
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

static void print_legend(FILE *out, const struct view *view, bool of_slowdown)
{
	const struct pathmm_curve *curve = view->curve;

	if (view->limit != UINT64_MAX && view_has_evidence(curve))
		print_limit(out, view);
	if (of_slowdown)
		fprintf(out,
			"  %s may be as much as this; %s the sizes below\n",
			plot_floor_symbol(), plot_size_symbol());
	else if (curve->floor_bytes && view_has_evidence(curve))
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

/* Where the decision lies, if the cost of a miss is known. */
static bool plots_slowdown(const struct view *view, const struct plot *plot)
{
	return view->sizing && view->sizing->count == SIZING_LEVELS &&
	       !plot->logarithmic &&
	       view_has_evidence(view->sizing->question.curve);
}

void view_print(FILE *out, const struct view *view, const struct plot *plot)
{
	const struct pathmm_curve *curve = view->curve;

	fprintf(out, "%s: over %s, %s of CPU, %" PRIu64 " pages sampled\n",
		name_text(view->name), time_text((double)curve->window_ns),
		time_text((double)curve->cpu_ns), curve->samples);
	if (plots_slowdown(view, plot))
		plot_slowdown(out, plot, view->sizing, view->limit);
	else if (view_has_evidence(curve))
		plot_curve(out, plot, curve,
			   view_room(view->curve, view->limit));
	print_legend(out, view, plots_slowdown(view, plot));
	if (view->sizing)
		view_print_sizes(out, view);
}
