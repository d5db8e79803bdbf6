// SPDX-License-Identifier: GPL-2.0
/* The library's readers of saved mrc and stat files. */
#include <math.h>

#include "fuzz.h"
#include "pathmm.h"

static void read_curve(FILE *file)
{
	struct pathmm_curve *curve;

	if (pathmm_curve_parse(file, "input", &curve)) {
		assert(*pathmm_error());
		return;
	}
	assert(curve->count);
	for (size_t i = 0; i < curve->count; i++) {
		const struct pathmm_point *point = &curve->points[i];

		assert(!i || point->size > point[-1].size);
		assert(isfinite(pathmm_curve_misses(curve, point->size / 2)));
	}
	assert(pathmm_curve_size_for_slowdown(curve, 0.05, 1e5) <=
	       curve->points[curve->count - 1].size);
	pathmm_curve_free(curve);
}

static void read_stat(FILE *file)
{
	struct pathmm_stat *stat;

	if (pathmm_stat_parse(file, "input", &stat))
		return;
	assert(!pathmm_stat_u64(stat, "0") || pathmm_stat_text(stat, "0"));
	pathmm_stat_free(stat);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	FILE *file = fmemopen((void *)data, size, "r");

	assert(file);
	read_curve(file);
	rewind(file);
	read_stat(file);
	fclose(file);
	return 0;
}
