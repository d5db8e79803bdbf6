// SPDX-License-Identifier: GPL-2.0
/* The sizer's answers, for people to read. */
#include "base/text.h"
#include "view.h"

/* Less than this is not worth a line. */
#define NOTABLE_BYTES (4 << 20)

const char *view_doubt(enum pathmm_doubt doubt)
{
	switch (doubt) {
	case PATHMM_NO_WORK:
		return "it has not been seen at work yet, so this is all that it holds";
	case PATHMM_STILL_FINDING:
		return "memory from before the attach is still being found in use, so less may do later";
	case PATHMM_SQUEEZED:
		return "it is still reading back pages that were evicted before the attach; wait, or raise its limit";
	default:
		return NULL;
	}
}

static void print_level(FILE *out, const struct pathmm_answer *level)
{
	if (level->slowdown > 0)
		fprintf(out, "  %2.0f%% slowdown", 100 * level->slowdown);
	else
		fputs("     no misses", out);
	if (level->doubt == PATHMM_SQUEEZED) {
		fprintf(out, "  not known yet, but more than %s\n",
			size_text(level->soft_bytes));
		return;
	}
	fprintf(out, "  %9s", size_text(level->soft_bytes));
	if (level->at_floor)
		fputs("  or less: the curve's floor hides smaller sizes", out);
	else if (level->estimate_bytes <
		 level->soft_bytes - level->soft_bytes / 20)
		fprintf(out, "  %s by the estimate, which is not yet safe",
			size_text(level->estimate_bytes));
	fputc('\n', out);
}

static void print_cost(FILE *out, const struct miss_cost *cost)
{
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
}

static void print_parts(FILE *out, const struct sizing *sizing,
			const struct pathmm_answer *level)
{
	const struct pathmm_curve *curve = sizing->question.curve;
	uint64_t freeable = sizing->holdings.slab_bytes + curve->lazy_bytes;

	if (sizing_can_swap(sizing))
		fprintf(out,
			"  Each is the pages in use, %s of kernel, locked or unseen memory, and slack.\n",
			size_text(level->staying_bytes));
	else
		fprintf(out,
			"  Nothing can be swapped, so each is a peak of %s, the cache in use, and slack.\n",
			size_text(level->staying_bytes));
	if (freeable >= NOTABLE_BYTES)
		fprintf(out,
			"  Left out: %s of reclaimable slab and lazily freed pages.\n",
			size_text(freeable));
	if (curve->huge_bytes >= NOTABLE_BYTES && sizing_can_swap(sizing))
		fprintf(out,
			"  %s in huge pages counts whole; attach with --split-huge-pages to see into it.\n",
			size_text(curve->huge_bytes));
}

static void print_soft_limits(FILE *out, const struct view *view)
{
	const struct sizing *sizing = view->sizing;
	const struct pathmm_answer *level = view_usual_level(sizing);

	fputs("\nMemory needed, as a soft limit (memory.high):\n", out);
	for (int i = 0; i < sizing->count; i++)
		print_level(out, &sizing->levels[i]);
	print_cost(out, &sizing->cost);
	print_parts(out, sizing, level);
	if (!view->finished)
		fprintf(out,
			"  This rests on %s, in which %s went unused; a rarer job may need that.\n",
			time_text((double)level->span_ns),
			size_text(level->unused_bytes));
	if (level->doubt)
		fprintf(out, "  note: %s\n", view_doubt(level->doubt));
}

static void print_hard_limit(FILE *out, const struct sizing *sizing)
{
	const struct pathmm_answer *level = &sizing->levels[0];
	const struct pathmm_curve *curve = sizing->question.curve;

	fprintf(out, "\nNot to be killed, as a hard limit (memory.max): %s\n",
		size_text(level->hard_bytes));
	fprintf(out, "  That is its peak of %s, %s, and slack.\n",
		size_text(level->peak_bytes),
		level->peak_bytes > curve->peak_uncached_bytes + NOTABLE_BYTES ?
			"from before the attach and perhaps with cache" :
			"without cache");
	if (level->hard_bytes < view_usual_level(sizing)->soft_bytes)
		fputs("  Set it no lower than the soft limit that you pick, or it takes that one's place.\n",
		      out);
}

void view_print_sizes(FILE *out, const struct view *view)
{
	if (view_has_sizes(view))
		print_soft_limits(out, view);
	if (view->sizing->levels[0].hard_bytes)
		print_hard_limit(out, view->sizing);
}
