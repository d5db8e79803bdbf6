// SPDX-License-Identifier: GPL-2.0
/* Where a cgroup's time went in each epoch, by the kernel's counters. */
#include "daemon/decide/model_parts.h"

/*
 * Memory pressure misses the waits for pages that were not recently active;
 * those show as I/O pressure, beside the I/O that the cgroup does in any case.
 * A wait for a page that was active shows in both, so they must not be added.
 */
static double waiting(struct model *model, const struct model_input *in,
		      const struct activity *epoch)
{
	const struct sample *now = in->sample, *last = &model->last;
	double io = since(now->io_wait_ns, last->io_wait_ns);
	double threads = fmax(1, epoch->cpu / epoch->wall);
	/* BPF times faults, but not the misses of read(). */
	double untimed =
		now->has_faults ?
			fmax(0, epoch->file_refaults -
					READAHEAD * epoch->major_faults) :
			epoch->refaults;

	if (!now->has_pressure)
		return fmin(untimed * cost_of(model, in),
			    threads * epoch->wall);
	if (!model->pressing && epoch->refaults < MIN_REFAULTS)
		model->own_io = fmax(io / epoch->wall, model->own_io * 0.9);
	io = fmax(0, io - model->own_io * epoch->wall);
	return threads *
	       fmin(epoch->wall,
		    fmax(io, since(now->memory_wait_ns, last->memory_wait_ns)));
}

/* In bytes a nanosecond. A curve that is sampled in bursts moves in jumps. */
static double growth_rate(struct model *model, const struct model_input *in,
			  double wall)
{
	const struct pathmm_curve *curve = in->curve;

	if (!curve)
		return 0;
	if (curve->end_ns && model->curve_ns)
		wall = since(curve->end_ns, model->curve_ns);
	if (wall) {
		model->growth_rate =
			since(curve->stack_bytes, model->stack_bytes) / wall;
		model->stack_bytes = curve->stack_bytes;
	}
	model->curve_ns = curve->end_ns;
	return model->growth_rate;
}

void record_epoch(struct model *model, const struct model_input *in)
{
	struct activity *epoch =
		&model->history[model->epochs++ % MODEL_HISTORY];
	const struct sample *now = in->sample, *last = &model->last;
	double wait;
	bool timed;

	*epoch = (struct activity){
		.wall = fmax(1, since(now->time_ns, last->time_ns)),
		.cpu = since(now->cpu_ns, last->cpu_ns),
		.refaults = since(now->refaults, last->refaults),
		.file_refaults = since(now->file_refaults, last->file_refaults),
		.major_faults = since(now->major_faults, last->major_faults),
		.reclaimed = since(now->reclaimed, last->reclaimed),
		.swap_growth = (double)now->swapped - (double)last->swapped,
	};
	epoch->resident = (double)now->current * epoch->wall;
	epoch->growth = growth_rate(model, in, epoch->wall) * epoch->wall;
	model->pressing = now->high_events > last->high_events ||
			  add_capped(now->current, CHARGE_SLACK) >= in->limit;
	wait = waiting(model, in, epoch);

	/*
	 * Pressure leaves out most of the fault path, which the kernel books as
	 * system time. That is the cgroup's own work only while it does not wait.
	 * Faults that were timed include it.
	 */
	epoch->system =
		fmax(0, epoch->cpu - since(now->user_ns, last->user_ns));
	timed = now->has_faults && last->has_faults;
	if (timed)
		wait = fmax(wait, since(now->fault_ns, last->fault_ns));
	epoch->paging = fmin(epoch->system, timed ? wait : 2 * wait);
	epoch->work =
		fmax(epoch->cpu - epoch->paging, (epoch->cpu + wait) / 200);
	epoch->lost =
		fmin(timed ? wait : wait + epoch->paging,
		     fmax(wait, fmax(epoch->wall, epoch->cpu) - epoch->work));
	epoch->idle =
		fmax(0, epoch->wall - epoch->work - epoch->lost -
				since(now->cpu_wait_ns, last->cpu_wait_ns));
}

struct activity recent_activity(const struct model *model, uint64_t span_ns)
{
	uint64_t count = min_u64(model->epochs, MODEL_HISTORY);
	struct activity sum = { 0 };

	for (uint64_t age = 1; age <= count; age++) {
		const struct activity *epoch =
			&model->history[(model->epochs - age) % MODEL_HISTORY];

		if (age > 1 && sum.wall + epoch->wall / 2 > (double)span_ns)
			break;
		sum.wall += epoch->wall;
		sum.cpu += epoch->cpu;
		sum.work += epoch->work;
		sum.paging += epoch->paging;
		sum.system += epoch->system;
		sum.lost += epoch->lost;
		sum.idle += epoch->idle;
		sum.refaults += epoch->refaults;
		sum.file_refaults += epoch->file_refaults;
		sum.major_faults += epoch->major_faults;
		sum.resident += epoch->resident;
		sum.growth += epoch->growth;
	}
	return sum;
}
