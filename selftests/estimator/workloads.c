// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "workloads.h"

#define FASTEST_RATE 1e8
/* Pages a second; about 4 GiB. */
#define FASTEST_STREAM 1e6

const char *const kind_names[KINDS] = {
	[TAIL] = "tail",
	[ZIPF] = "Zipf",
	[LOOP] = "loop",
	[PHASES] = "phases",
	[JOB] = "job",
	[WORKERS] = "workers",
	[SPARSE_WORKERS] = "sparse-workers",
	[LARGE_FILES] = "large-files",
	[SPARSE_FILES] = "sparse-files",
	[SMALL_FILES] = "small-files",
	[STREAM] = "stream",
};

static u64 dice;

static double log_uniform(double low, double high)
{
	return low * pow(high / low, chance(&dice));
}

static unsigned int whole_log_uniform(double low, double high)
{
	return (unsigned int)round(log_uniform(low, high));
}

static bool coin(void)
{
	return chance(&dice) < 0.5;
}

static struct group *add_group(struct process *process, double pages,
			       double rate)
{
	process->groups[process->count] =
		(struct group){ .pages = ceil(pages), .rate = rate };
	return &process->groups[process->count++];
}

static void add_zipf(struct process *process, double pages, double rate)
{
	double exponent = 0.7 + 0.8 * chance(&dice), sum = 0;

	for (int i = 0; pages / pow(1.5, i) > 1; i++) {
		double last = pages / pow(1.5, i), first = last / 1.5;

		sum += add_group(process, last - first,
				 (last - first) *
					 pow(last * first, -exponent / 2))
			       ->rate;
	}
	for (int i = 0; i < process->count; i++)
		process->groups[i].rate *= rate / sum;
}

static void add_periodic(struct process *process, enum kind shape, double pages,
			 double rate, double top_rate)
{
	struct group *first, *second;

	process->period = log_uniform(20, 200);
	if (shape == JOB) {
		first = add_group(process, fmin(pages, rate * process->period),
				  0);
		first->sweeps = true;
		first->length = fmax(process->period * log_uniform(0.002, 0.5),
				     first->pages / top_rate);
		first->rate = first->pages / first->length;
		first->start = process->period * chance(&dice);
		return;
	}
	first = add_group(process, pages / 2, rate);
	second = add_group(process, pages / 2,
			   fmin(rate * log_uniform(0.1, 10), top_rate));
	first->start = process->period * chance(&dice);
	first->length = process->period * (0.1 + 0.8 * chance(&dice));
	second->start = fmod(first->start + first->length, process->period);
	second->length = process->period - first->length;
}

/* @rate is that of the cold pages. */
static void add_shape(struct process *process, enum kind shape, double pages,
		      double rate)
{
	double hot = log_uniform(0.02, 0.5), top_rate = FASTEST_RATE / 2;

	if (shape == ZIPF)
		add_zipf(process, pages, log_uniform(1e5, FASTEST_RATE));
	else
		add_group(process, pages * hot, log_uniform(1e6, top_rate));
	if (shape == TAIL || shape == LOOP)
		add_group(process, pages * (1 - hot), rate)->sweeps = shape ==
								      LOOP;
	else if (shape != ZIPF)
		add_periodic(process, shape, pages * (1 - hot), rate, top_rate);
	if (coin())
		add_group(process, process_pages(process) * chance(&dice), 0);
}

/* Deals all groups out to @count areas like @area, and leaves area 0 empty. */
static void move_groups(struct process *process, struct area area, int count)
{
	for (int i = 0; i < process->count; i++)
		process->groups[i].area = 1 + i % count;
	for (int i = 0; i < count && i < process->count; i++) {
		double pages = process_pages_in(process, 1 + i);

		process->groups[i].pages +=
			ceil(pages / area.copies) * area.copies - pages;
		if (area.backing == ANONYMOUS)
			area.start = (unsigned int)(chance(&dice) * (1 << 30));
		process->areas[1 + i] = area;
	}
}

/* Anonymous memory in area 0, of which a part is hot and the rest is cold. */
static void add_heap(struct process *process, double pages, double allowed)
{
	double hot = log_uniform(0.1, 1);

	add_group(process, pages * hot, log_uniform(1e6, FASTEST_RATE / 2));
	add_group(process, pages * (1 - hot),
		  coin() ? allowed * log_uniform(0.1, 100) : 0);
}

/*
 * The shape becomes the workers' own memory, and the heap is still shared. A
 * sparse mapping holds the pages that a worker has copied on writing to them.
 */
static void fork_workers(struct trial *trial, bool sparse)
{
	struct process *process = &trial->process;
	struct area own = { .copies = whole_log_uniform(2, 2000) };

	if (sparse)
		own.spread = whole_log_uniform(2, 16);
	move_groups(process, own, (int)whole_log_uniform(1, 4));
	add_heap(process, process_pages(process) * log_uniform(0.001, 1),
		 trial->allowed);
	process->areas[0].sharers = own.copies + 1;
}

/* The shape becomes page cache. Of a sparse file, only scattered pages are used. */
static void move_to_files(struct trial *trial, enum kind kind)
{
	struct process *process = &trial->process;
	struct area files = { .backing = coin() ? MAPPED_FILE : READ_FILE };

	files.copies = kind == SMALL_FILES ? whole_log_uniform(3e3, 1e5) :
					     whole_log_uniform(1, 16);
	if (kind == SPARSE_FILES)
		files.spread = whole_log_uniform(2, 16);
	move_groups(process, files, 1);
	add_heap(process, process_pages(process) * log_uniform(0.03, 1),
		 trial->allowed);
}

static void add_stream(struct process *process, double reuse_rate)
{
	struct stream *stream = &process->stream;

	stream->rate =
		fmin(reuse_rate * log_uniform(0.01, 1000), FASTEST_STREAM);
	stream->left_behind = floor(process_pages(process) * chance(&dice));
	stream->small_files = coin();
}

struct trial invent_trial(enum kind kind, u64 seed)
{
	static const double slowdowns[] = { 0.01, 0.02, 0.05, 0.1 };
	struct trial trial = { .site = { .allowance_ppm = 10000,
					 .seed = seed } };
	double pages, rate;

	dice = pmm_mix(seed);
	pages = GIB_PAGES * (kind < SHAPES ? log_uniform(1, 1024) :
					     log_uniform(0.125, 128));
	trial.site.check_ns = log_uniform(50, 3000);
	trial.site.cpus = round(log_uniform(1, 64));
	trial.site.scattered = coin();
	trial.slowdown = slowdowns[(int)(4 * chance(&dice))];
	trial.miss_ns = log_uniform(20e3, 200e3);
	trial.allowed = trial.slowdown * trial.site.cpus * 1e9 / trial.miss_ns;
	/* The decision is hard where the cold pages' rate is near what is allowed. */
	rate = fmin(trial.allowed * log_uniform(0.1, 1000), FASTEST_RATE / 2);
	trial.shape = kind < SHAPES ? kind :
				      (enum kind)(SHAPES * chance(&dice));
	add_shape(&trial.process, trial.shape, pages, rate);

	if (kind == WORKERS || kind == SPARSE_WORKERS) {
		fork_workers(&trial, kind == SPARSE_WORKERS);
	} else if (kind == STREAM) {
		move_to_files(&trial, coin() ? LARGE_FILES : SMALL_FILES);
		add_stream(&trial.process, rate);
	} else if (kind >= SHAPES) {
		move_to_files(&trial, kind);
	}
	return trial;
}
