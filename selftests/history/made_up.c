// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "made_up.h"

#define STEPS 128
#define HOT_RATE 1e6

struct rows {
	struct pathmm_point points[STEPS + 2];
	struct pathmm_bound bounds[STEPS + 2];
};

static struct pathmm_curve curve_of(const struct made_up *service,
				    uint64_t span_ns, struct rows *rows)
{
	uint64_t all = (service->hot_mib + service->tail_mib) * MIB;
	size_t count = service->tail_mib ? STEPS + 2 : 2;

	for (size_t i = 0; i < count; i++) {
		double rate = HOT_RATE, misses;
		uint64_t size = 0;

		if (i) {
			rate = service->tail_rate * (double)(count - 1 - i) /
			       STEPS;
			size = service->hot_mib * MIB +
			       service->tail_mib * MIB * (i - 1) / STEPS;
		}
		misses = (service->squeezed ? HOT_RATE : rate) *
			 (double)span_ns / 1e9;
		rows->points[i] =
			(struct pathmm_point){ .size = size, .misses = misses };
		rows->bounds[i] = (struct pathmm_bound){
			.lower = misses,
			.upper = misses,
			.cache_upper = size + service->anon_mib * MIB < all ?
					       misses :
					       0,
		};
	}
	return (struct pathmm_curve){
		.points = rows->points,
		.bounds = rows->bounds,
		.count = count,
		.bounded = 1,
		.window_ns = span_ns,
		.cpu_ns = span_ns,
		.stack_bytes = all,
		.active_bytes = all,
		.peak_anon_bytes =
			max_u64(service->peak_mib, service->anon_mib) * MIB,
	};
}

void made_up_add(struct history *history, uint64_t now_ns, uint64_t window_ns,
		 const struct made_up *service)
{
	static struct rows window_rows, long_rows;
	struct pathmm_curve window = curve_of(service, window_ns, &window_rows);
	struct pathmm_curve curve =
		curve_of(service, service->span_ns, &long_rows);
	struct pathmm_holdings holdings = {
		.swap = service->swap,
		.backed_bytes = service->anon_mib * MIB,
		.cache_bytes =
			excess(window.stack_bytes, service->anon_mib * MIB),
	};
	struct history_reading reading = {
		.recent = &window,
		.curve = service->span_ns ? &curve : NULL,
		.holdings = &holdings,
		.miss_ns = 100e3,
		.high_bytes = service->high_mib ? service->high_mib * MIB :
						  UNLIMITED,
		.max_bytes = service->max_mib ? service->max_mib * MIB :
						UNLIMITED,
	};

	reading.used_bytes =
		min_u64(holdings.backed_bytes + holdings.cache_bytes,
			min_u64(reading.high_bytes, reading.max_bytes));
	if (history_add(history, now_ns, &reading))
		abort();
}

struct pathmm_answer made_up_size(const struct history *history,
				  uint64_t since_ns, double slowdown)
{
	static struct history_question asked;
	struct history_period sum;
	struct pathmm_answer answer;

	history_sum(history, since_ns, &sum);
	history_ask(&sum, &asked);
	pathmm_size(&asked.question, slowdown, &answer);
	return answer;
}
