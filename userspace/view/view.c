// SPDX-License-Identifier: GPL-2.0
/* A curve for people to read. */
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

const char *view_note(const struct view *view, size_t *next)
{
	const struct pathmm_curve *curve = view->curve;
	bool drawn = view_has_evidence(curve);
	const struct {
		bool applies;
		const char *text;
	} notes[] = {
		{ curve->paused != 0,
		  "sampling is paused, so this curve is old; \"pathmm resume\" goes on" },
		{ !drawn,
		  "too little reuse was seen to draw a curve; let it do more work" },
		{ drawn && !view->finished &&
			  (double)curve->first_touches >
				  curve->points[0].misses / 4,
		  "many pages were seen only once; if it uses them again, it needs more" },
		{ drawn && curve->samples && curve->samples < FEW_SAMPLES &&
			  curve->resolution_bytes > curve->page_bytes,
		  "few pages were sampled, so the curve is coarse; raise budget_ppm" },
		{ drawn && (double)curve->prefaulted_touches >
				   (curve->points[0].misses +
				    (double)curve->first_touches) /
					   4,
		  "the kernel mapped many file pages ahead, so fewer may be in use" },
		{ curve->unseen_bytes != 0,
		  "memory for KVM, hugetlbfs or DMA cannot be watched, and may be in use" },
		{ curve->crowded != 0,
		  "it had more than 2048 processes, so all that it held counts as in use" },
		{ curve->dropped != 0,
		  "the module ran short of memory or time, so it counted too few misses" },
	};

	while (*next < ARRAY_SIZE(notes))
		if (notes[(*next)++].applies)
			return notes[*next - 1].text;
	return NULL;
}

static void print_limit(FILE *out, const struct view *view)
{
	struct pathmm_point at =
		pathmm_curve_at(view->curve,
				view_room(view->curve, view->limit));
	double rate = plot_rate(view->curve);

	fprintf(out, "  %s its limit %s: %s%s misses/s", plot_glyphs()->mark,
		size_text(view->limit),
		at.size < view->curve->floor_bytes ? "at least " : "",
		count_text(at.misses * rate));
	if (at.misses > 0)
		fprintf(out, " (%s anonymous, %s file; +-%s)",
			count_text(at.anon * rate), count_text(at.file * rate),
			count_text(at.error * rate));
	fputc('\n', out);
}

static void print_legend(FILE *out, const struct view *view, bool of_slowdown)
{
	const struct glyphs *glyphs = plot_glyphs();
	const struct pathmm_curve *curve = view->curve;
	const char *note;

	if (of_slowdown)
		fprintf(out,
			"  %s estimate   %s at worst   %s the soft limits below\n",
			glyphs->bars[EIGHTHS], glyphs->floor, glyphs->size);
	else if (curve->floor_bytes && view_has_evidence(curve))
		fprintf(out,
			"  %s below %s, there may be more misses than this\n",
			glyphs->floor, size_text(curve->floor_bytes));
	if (view->limit != UNLIMITED && view_has_evidence(curve))
		print_limit(out, view);
	if (!of_slowdown && (curve->uncovered_bytes || curve->unseen_bytes))
		fprintf(out,
			"  not on the curve: %s that cannot be evicted or watched\n",
			size_text(add_capped(curve->uncovered_bytes,
					     curve->unseen_bytes)));
	for (size_t i = 0; (note = view_note(view, &i));)
		fprintf(out, "  note: %s\n", note);
}

void view_print(FILE *out, const struct view *view, const struct plot *plot)
{
	const struct sizing *sizing = view->sizing;
	/* Where the decision lies, if the cost of a miss is known. */
	bool of_slowdown = sizing && sizing->count == SIZING_LEVELS &&
			   !plot->logarithmic &&
			   view_has_evidence(sizing->question.curve);
	const struct pathmm_curve *drawn =
		of_slowdown ? sizing->question.curve : view->curve;

	fprintf(out, "%s: over %s, in which it used %s of CPU time\n",
		name_text(view->name), time_text((double)drawn->window_ns),
		time_text((double)drawn->cpu_ns));
	if (of_slowdown)
		plot_slowdown(out, plot, sizing, view->limit);
	else if (view_has_evidence(drawn))
		plot_curve(out, plot, drawn, view_room(drawn, view->limit));
	print_legend(out, view, of_slowdown);
	if (sizing)
		view_print_sizes(out, view);
}
