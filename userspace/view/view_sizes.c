// SPDX-License-Identifier: GPL-2.0
/* The sizer's answers, for people to read. */
#include <sys/param.h>

#include "base/numbers.h"
#include "base/text.h"
#include "view.h"

/* Less than this is not worth a line. */
#define NOTABLE_BYTES (4 * MIB)

#define limit_text(bytes) size_text(view_round_up(bytes))

uint64_t view_round_up(uint64_t bytes)
{
	uint64_t unit = 1, parts;

	while (bytes / unit >= KIB)
		unit *= KIB;
	if (unit == 1 || bytes > UNLIMITED / 200)
		return bytes;
	parts = bytes / unit < 10 ? 100 : bytes / unit < 100 ? 10 : 1;
	return (bytes * parts + unit - 1) / unit * unit / parts;
}

const char *view_doubt(enum pathmm_doubt doubt)
{
	switch (doubt) {
	case PATHMM_NO_WORK:
		return "it has not been seen at work yet, so this is all that it holds";
	case PATHMM_STILL_FINDING:
		return "some memory not yet seen in use is counted in, so these may still fall";
	case PATHMM_SQUEEZED:
		return "it is reading back pages lost before the attach; wait, or raise its limit";
	default:
		return NULL;
	}
}

uint64_t view_hard_limit(const struct view *view)
{
	const struct sizing *sizing = view->sizing;
	const struct pathmm_answer *level = &sizing->levels[sizing->count > 1];

	return level->doubt == PATHMM_SQUEEZED ? 0 : level->hard_bytes;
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
	fprintf(out, "  %9s", limit_text(level->soft_bytes));
	if (level->at_floor)
		fputs("  or less; smaller sizes could not be measured", out);
	else if (level->estimate_bytes <
		 level->soft_bytes - level->soft_bytes / 20)
		fprintf(out, "  (%s by the estimate, which is not proven safe)",
			size_text(level->estimate_bytes));
	fputc('\n', out);
}

static void print_cost(FILE *out, const struct miss_cost *cost)
{
	if (cost->file_ns <= 0)
		fputs("  A miss could not be timed; give --miss-cost for more sizes.\n",
		      out);
	else if (cost->anon_ns == cost->file_ns)
		fprintf(out, "  A miss (one page read back) %s %s.\n",
			cost->measured ? "was timed at" : "is taken to cost",
			time_text(cost->file_ns));
	else
		fprintf(out,
			"  A miss (one page read back) took %s from swap and %s from a file.\n",
			time_text(cost->anon_ns), time_text(cost->file_ns));
}

static void print_parts(FILE *out, const struct sizing *sizing,
			const struct pathmm_answer *level)
{
	const struct pathmm_curve *curve = sizing->question.curve;
	uint64_t freeable = sizing->holdings.slab_bytes + curve->lazy_bytes;

	if (sizing_can_swap(sizing))
		fprintf(out,
			"  Each limit is the pages in use, %s that cannot be evicted, and a margin.\n",
			size_text(level->staying_bytes));
	else
		fprintf(out,
			"  Without swap, each is its peak of %s, the cache in use, and a margin.\n",
			size_text(level->staying_bytes));
	if (level->borrowed_bytes >= NOTABLE_BYTES)
		fprintf(out,
			"  They include %s that other cgroups pay for today, as it will after a reboot.\n",
			size_text(level->borrowed_bytes));
	if (level->unswapped_bytes >= NOTABLE_BYTES)
		fprintf(out,
			"  They include %s that swap has no room for, or that zswap would keep.\n",
			size_text(level->unswapped_bytes));
	if (level->spared_bytes >= NOTABLE_BYTES)
		fprintf(out,
			"  At %.0f%%, %s is not used again, but would take too long to evict.\n",
			100 * level->slowdown, size_text(level->spared_bytes));
	if (curve->write_room_bytes >=
	    MAX(NOTABLE_BYTES, level->used_bytes / 2))
		fprintf(out,
			"  They allow up to %s for bursts of writes, since a writer has to wait\n"
			"  once 15%% of its limit is dirty.\n",
			size_text(curve->write_room_bytes));
	if (freeable >= NOTABLE_BYTES)
		fprintf(out,
			"  They leave out %s of kernel caches and freed pages, which can be dropped.\n",
			size_text(freeable));
	if (curve->huge_bytes >= NOTABLE_BYTES && sizing_can_swap(sizing))
		fprintf(out,
			"  %s in huge pages counts whole, and less of it may be in use.\n"
			"  To find out, at some cost to its speed, measure it with -O huge=split.\n",
			size_text(curve->huge_bytes));
}

static void print_soft_limits(FILE *out, const struct view *view)
{
	const struct sizing *sizing = view->sizing;
	const struct pathmm_answer *level = view_usual_level(sizing);

	fputs("\nMemory needed, as a soft limit (memory.high), by the slowdown that you accept:\n",
	      out);
	for (int i = 0; i < sizing->count; i++)
		print_level(out, &sizing->levels[i]);
	print_cost(out, &sizing->cost);
	print_parts(out, sizing, level);
	if (!view->finished)
		fprintf(out,
			"  This rests on %s, in which %s went unused. A rarer job may need\n"
			"  more, so let it run through its busiest hours and its nightly jobs.\n",
			time_text((double)level->span_ns),
			size_text(level->unused_bytes));
	if (level->doubt)
		fprintf(out, "  note: %s\n", view_doubt(level->doubt));
}

static void print_hard_limit(FILE *out, const struct view *view)
{
	const struct sizing *sizing = view->sizing;
	const struct pathmm_answer *level = &sizing->levels[0];
	const struct pathmm_curve *curve = sizing->question.curve;
	uint64_t hard = view_hard_limit(view);

	fprintf(out, "\nMemory needed, as a hard limit (memory.max): %s\n",
		hard ? limit_text(hard) : "not known yet");
	if (hard && sizing->count > 1)
		fputs("  That covers both its peak and the soft limit for 1%.\n",
		      out);
	fprintf(out,
		"  It may be killed below %s: its peak of %s, %s, and a margin.\n",
		limit_text(level->survival_bytes), size_text(level->peak_bytes),
		level->peak_bytes > curve->peak_uncached_bytes +
					    curve->peak_borrowed_shmem_bytes +
					    NOTABLE_BYTES ?
			"perhaps with cache" :
			"without cache");
}

void view_print_sizes(FILE *out, const struct view *view)
{
	if (view_has_sizes(view))
		print_soft_limits(out, view);
	if (view->sizing->levels[0].survival_bytes)
		print_hard_limit(out, view);
}
