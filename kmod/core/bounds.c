// SPDX-License-Identifier: GPL-2.0
#include "bounds.h"

/* The estimate trusts a size that was exposed for this part of the span. */
#define EXPOSED_PART 4

/* One standard deviation of @count, which was counted @weight at a time. */
static u64 deviation(u64 count, u64 weight)
{
	return pmm_scale(pmm_sqrt(pmm_min(count / weight, 1ULL << 50) << 8),
			 weight, 16);
}

/* The Poisson interval, which is not empty for a count of none. */
static u64 upper_count(u64 count, u64 weight)
{
	return count + deviation(count + weight, weight) * PMM_DEVIATIONS +
	       weight * PMM_DEVIATIONS * PMM_DEVIATIONS / 2;
}

static u64 lower_count(u64 count, u64 weight)
{
	u64 doubt = deviation(count, weight) * PMM_DEVIATIONS;

	return weight > 1 ? pmm_excess(count, doubt) : count;
}

/*
 * A page found after a late attach is a miss at the sizes that the stack had
 * reached, and may be one at any other. Counting them all is always safe. It is
 * closer to judge each size by the time since the stack passed it, and no size
 * misses more than a smaller one.
 *
 * That takes the workload to be steady. But a page found only once may belong to
 * a job that has run only once, whose period is at least half the span.
 */
static void bound_above(const struct pmm_evidence *evidence, u32 pool,
			struct pmm_row *rows)
{
	const struct pmm_standing *standing = &evidence->standing;
	const struct pmm_curve *curve = &evidence->curve;
	u64 cpu_ns = curve->totals[PMM_CPU_NS], steady = PMM_HUGE;
	u64 found = curve->totals[PMM_FOUND + pool];

	for (u32 bin = 0; bin < curve->used_bins; bin++) {
		u64 exposed_ns = curve->bins[bin][PMM_EXPOSED + pool];
		u64 seen = curve->bins[bin][PMM_UPPER + pool];
		u64 most = upper_count(seen, 1ULL << curve->sample_shift);
		u64 periodic =
			pmm_min(pmm_periodic(seen, cpu_ns, curve, exposed_ns),
				seen + found) +
			2 * standing->singles[pool];
		u64 size = rows[bin].size, upper;

		steady = pmm_min(steady, pmm_scale(most, cpu_ns, exposed_ns));
		if (size < standing->depth[pool])
			upper = pmm_max(pmm_min(steady, most + found),
					periodic);
		else
			upper = (seen ? most : 0) + standing->evicted;
		for (u32 i = 0; i < 2; i++)
			upper = pmm_max(
				upper,
				pmm_scale(pmm_precedent_at(
						  &evidence->precedents[i],
						  pool, size),
					  cpu_ns, PMM_RATE_NS));
		rows[bin].upper[pool] = upper;
	}
}

/*
 * The fast tier knows order and has few samples; the slow one has many, and
 * leaves a gap between its bounds. Each weighs by the other's variance.
 */
static void blend(struct pmm_row *row, const u64 *counts,
		  const struct pmm_curve *curve)
{
	u64 wall_ms = pmm_max(curve->totals[PMM_WALL_NS] / PMM_MS, 1);
	u64 weight = pmm_max(curve->totals[PMM_FAST_WEIGHT_MS] / wall_ms, 1);
	u64 fast = counts[PMM_ANON] + counts[PMM_FILE], low = counts[PMM_LOWER];
	u64 half_gap = pmm_excess(counts[PMM_UPPER], low) / 2;
	u64 noise = deviation(pmm_max(fast, low), weight);
	/* As far as they share their samples, they share their noise. */
	u64 own_noise =
		pmm_scale(noise,
			  pmm_excess(weight, 1ULL << curve->sample_shift),
			  weight);
	u64 ratio = pmm_min(pmm_scale(own_noise, 1024, half_gap + 1), 1 << 20);
	u64 pull = (ratio * ratio << 10) / (ratio * ratio + (1 << 20));

	row->misses = pmm_clamp(pmm_scale(fast, 1024 - pull, 1024) +
					pmm_scale(low + half_gap, pull, 1024),
				low, low + 2 * half_gap);
	row->error = pmm_min(noise,
			     half_gap + deviation(row->misses,
						  1ULL << curve->sample_shift));
}

/* Beyond the sizes that were well exposed, misses fall in a line to none. */
static void price_unseen(const struct pmm_evidence *evidence,
			 struct pmm_row *rows)
{
	const struct pmm_curve *curve = &evidence->curve;
	u64 cpu_ns = curve->totals[PMM_CPU_NS],
	    found = curve->totals[PMM_FOUND];
	u64 depth = evidence->standing.depth[PMM_ALL], known = 0, level = found;

	for (u32 bin = 0; rows[bin].size < depth && found && cpu_ns; bin++) {
		const u64 *counts = curve->bins[bin];
		u64 exposed_ns = counts[PMM_EXPOSED];
		struct pmm_row *row = &rows[bin];
		u64 misses;

		if (exposed_ns > cpu_ns / EXPOSED_PART) {
			/* At the edge, only the fast tier's columns have all that was found. */
			level = pmm_scale(counts[PMM_ANON] + counts[PMM_FILE],
					  cpu_ns, exposed_ns);
			known = row->size;
			misses = pmm_scale(row->misses, cpu_ns, exposed_ns);
		} else {
			misses = pmm_scale(level, depth - row->size,
					   depth - known);
		}
		row->misses =
			pmm_clamp(misses, row->misses, row->misses + found);
	}
}

/* Makes every column fall, and the bounds enclose the estimate. */
static void reconcile(const struct pmm_curve *curve, struct pmm_row *rows)
{
	struct pmm_row next = {};
	u64 anon = 1, all = 1;

	for (u32 bin = curve->used_bins; bin--; next = rows[bin]) {
		struct pmm_row *row = &rows[bin];

		for (u32 pool = 0; pool < PMM_POOLS; pool++)
			row->upper[pool] =
				pmm_max(row->upper[pool], next.upper[pool]);
		row->misses = pmm_clamp(row->misses, next.misses,
					row->upper[PMM_ALL]);
		row->lower = pmm_clamp(row->lower, next.lower, row->misses);
	}
	for (u32 bin = 0; bin < curve->used_bins; bin++) {
		const u64 *counts = curve->bins[bin];

		if (counts[PMM_ANON] + counts[PMM_FILE]) {
			anon = counts[PMM_ANON];
			all = anon + counts[PMM_FILE];
		}
		rows[bin].anon = pmm_min(pmm_scale(rows[bin].misses, anon, all),
					 rows[bin].misses);
	}
}

/* Far enough to show that the curve has ended, with every bin made a sum. */
static void accumulate(struct pmm_evidence *evidence)
{
	const struct pmm_standing *standing = &evidence->standing;
	struct pmm_curve *curve = &evidence->curve;
	u64 end = pmm_max(standing->stacked + standing->stacked / 2,
			  standing->depth[PMM_ALL]);

	pmm_curve_bin(curve,
		      pmm_max(end, pmm_curve_size(curve, curve->used_bins)) +
			      1);
	for (u32 bin = curve->used_bins - 1; bin; bin--)
		for (u32 column = 0; column < PMM_COLUMNS; column++)
			curve->bins[bin - 1][column] +=
				curve->bins[bin][column];
}

u32 pmm_bounds(struct pmm_evidence *evidence, struct pmm_row *rows)
{
	const struct pmm_curve *curve = &evidence->curve;

	accumulate(evidence);
	for (u32 bin = 0; bin < curve->used_bins; bin++) {
		rows[bin].size = pmm_curve_size(curve, bin);
		rows[bin].lower = lower_count(curve->bins[bin][PMM_LOWER],
					      1ULL << curve->sample_shift);
		blend(&rows[bin], curve->bins[bin], curve);
	}
	for (u32 pool = 0; pool < PMM_POOLS; pool++)
		bound_above(evidence, pool, rows);
	price_unseen(evidence, rows);
	reconcile(curve, rows);
	return curve->used_bins;
}
