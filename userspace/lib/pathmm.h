/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libpathmm: controls the pathmm module and reads its curves.
 *
 * A function that returns int returns 0 or a negative errno; after a failure,
 * pathmm_error() names cause and cure. Structures that the library allocates
 * may grow at their end in later releases.
 *
 * $PATHMM_SYSFS, $PATHMM_DEBUGFS and $PATHMM_CGROUP_ROOT replace
 * /sys/kernel/pathmm, /sys/kernel/debug/pathmm and the cgroup v2 mount point.
 */
#ifndef PATHMM_H
#define PATHMM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PATHMM_PATH_MAX 4096

/* This thread's last failure, as one line without a newline. */
const char *pathmm_error(void);

/* Sizes */

/* Takes "4096", "96M", "1.5g", "64 KiB", "2TB". Units are powers of 1024. */
int pathmm_parse_size(const char *text, uint64_t *bytes);

#define PATHMM_SIZE_TEXT 16

/* Writes three significant digits, as in "1.50 GiB", and returns @text. */
char *pathmm_format_size(uint64_t bytes, char text[PATHMM_SIZE_TEXT]);

/* Places */

const char *pathmm_sysfs_dir(void);
const char *pathmm_debugfs_dir(void);
/* NULL, with pathmm_error() set, if cgroup v2 is not mounted. */
const char *pathmm_cgroup_root(void);

/* Cgroups */

/**
 * struct pathmm_cgroup - a cgroup that existed when it was resolved
 * @id: the inode number of its directory
 * @path: below the root, as in "/db.slice"
 * @dir: its directory, as in "/sys/fs/cgroup/db.slice"
 */
struct pathmm_cgroup {
	uint64_t id;
	char path[PATHMM_PATH_MAX];
	char dir[PATHMM_PATH_MAX];
};

/* @name is a full path, or a path below the root with or without its "/". */
int pathmm_cgroup_resolve(const char *name, struct pathmm_cgroup *cgroup);

/* Whether its directory is still the cgroup that was resolved. */
bool pathmm_cgroup_exists(const struct pathmm_cgroup *cgroup);

/* Reads a one-number file such as memory.max; "max" gives UINT64_MAX. */
int pathmm_cgroup_read_u64(const struct pathmm_cgroup *cgroup, const char *file,
			   uint64_t *value);

/* Writes @text to one of the cgroup's files, in one write(). */
int pathmm_cgroup_write(const struct pathmm_cgroup *cgroup, const char *file,
			const char *text);

/* The lower of memory.high and memory.max; UINT64_MAX if there is neither. */
uint64_t pathmm_cgroup_limit(const struct pathmm_cgroup *cgroup);

/* Control */

/* @options is NULL or as in "mode=full epochs=4". -EEXIST: attached already. */
int pathmm_attach(const struct pathmm_cgroup *cgroup, const char *options);
int pathmm_detach(const struct pathmm_cgroup *cgroup);
int pathmm_pause(const struct pathmm_cgroup *cgroup);
int pathmm_resume(const struct pathmm_cgroup *cgroup);

/* Succeeds if the module is loaded and its debugfs directory can be read. */
int pathmm_check_module(void);

/* Every attached cgroup, sorted by path. The caller frees *@cgroups. */
int pathmm_list(struct pathmm_cgroup **cgroups, size_t *count);

/*
 * Opens one of the cgroup's debugfs files, such as "trace", read-only and
 * close-on-exec with further open() @flags. Returns a descriptor or -errno.
 */
int pathmm_open(const struct pathmm_cgroup *cgroup, const char *file,
		int flags);

/* Curves */

/* A row of the mrc file. Columns that the file lacks are 0. */
struct pathmm_point {
	uint64_t size;
	double misses;
	double anon;
	double file;
	double error;
};

/* The further columns of a row. @cache_upper takes the size for cache alone. */
struct pathmm_bound {
	double lower;
	double upper;
	double cache_upper;
};

/*
 * An mrc file. Sizes ascend strictly and there is at least one point. Header
 * keys that the file lacks are 0, but for @page_bytes, which is then 4096.
 * @bounds has one for each point, and means something if @bounded is set.
 */
struct pathmm_curve {
	struct pathmm_point *points;
	size_t count;
	uint64_t version;
	uint64_t window_ns;
	uint64_t floor_bytes;
	uint64_t page_bytes;
	uint64_t cpu_ns;
	uint64_t user_ns;
	uint64_t first_touches;
	uint64_t references;
	uint64_t samples;
	uint64_t resolution_bytes;
	uint64_t stack_bytes;
	uint64_t active_bytes;
	uint64_t uncovered_bytes;
	uint64_t unseen_bytes;
	uint64_t dropped;
	uint64_t paused;
	uint64_t end_ns;
	uint64_t unswappable_bytes;
	uint64_t foreign_bytes;
	uint64_t unfound_bytes;
	uint64_t hugetlb_bytes;
	uint64_t huge_bytes;
	uint64_t lazy_bytes;
	uint64_t peak_anon_bytes;
	uint64_t peak_uncached_bytes;
	uint64_t earlier_peak_bytes;
	uint64_t found_touches;
	uint64_t prefaulted_touches;
	uint64_t bounded;
	struct pathmm_bound *bounds;
	uint64_t borrowed_bytes;
	uint64_t peak_borrowed_shmem_bytes;
	uint64_t write_room_bytes;
	uint64_t split_bytes;
	uint64_t paged_touches;
	uint64_t crowded;
};

enum pathmm_span {
	PATHMM_WINDOW, /* mrc: the recent epochs */
	PATHMM_TOTAL, /* mrc_total: since attach */
	PATHMM_DAY, /* mrc_day: the last one to two days */
	PATHMM_WEEK, /* mrc_week: the last one to two weeks */
};

int pathmm_curve_read(const struct pathmm_cgroup *cgroup, enum pathmm_span span,
		      struct pathmm_curve **curve);
int pathmm_curve_load(const char *path, struct pathmm_curve **curve);
/* @name stands for @file in error messages. At most 2^20 rows. */
int pathmm_curve_parse(FILE *file, const char *name,
		       struct pathmm_curve **curve);
void pathmm_curve_free(struct pathmm_curve *curve);

/* The name and value of the @index'th header key; NULL past the last. */
const char *pathmm_curve_header(const struct pathmm_curve *curve, size_t index,
				uint64_t *value);

/* Every column at @size: linear between rows, level beyond the ends. */
struct pathmm_point pathmm_curve_at(const struct pathmm_curve *curve,
				    uint64_t size);
double pathmm_curve_misses(const struct pathmm_curve *curve, uint64_t size);

/* The least size from which on there are at most @misses; else the last. */
uint64_t pathmm_curve_size_for_misses(const struct pathmm_curve *curve,
				      double misses);

/*
 * Slowdown is the time in misses over the time at work: cpu_ns, or window_ns
 * for a curve without it. 0.05 is 5%. Sizes are the curve's own: they may lie
 * below floor_bytes, and a limit must add uncovered_bytes.
 */
double pathmm_curve_slowdown(const struct pathmm_curve *curve, uint64_t size,
			     double miss_cost_ns);
uint64_t pathmm_curve_size_for_slowdown(const struct pathmm_curve *curve,
					double slowdown, double miss_cost_ns);

/* The sizer */

/* Whether a limit can swap anonymous memory out, or else why not. */
enum pathmm_swap {
	PATHMM_SWAPS,
	PATHMM_NO_SWAP_DEVICE,
	PATHMM_SWAP_FORBIDDEN, /* by memory.swap.max, here or above */
	PATHMM_NO_SWAPPINESS,
};

/* With @cgroup NULL, of the machine. $PATHMM_PROC replaces /proc. */
enum pathmm_swap pathmm_swap_of(const struct pathmm_cgroup *cgroup);

/**
 * struct pathmm_holdings - what the kernel's counters say of a cgroup
 * @swap: see there
 * @backed_bytes: anonymous, shmem and locked pages, in memory or in swap
 * @cache_bytes: the page cache, and pages given back with MADV_FREE
 * @slab_bytes: kernel memory that reclaim can free
 * @kernel_bytes: the rest of the kernel's
 * @peak_bytes: memory.peak
 * @likely_peak_bytes: the peak of @backed_bytes and @kernel_bytes together, by
 *	how far its live processes have shrunk
 * @peak_bound_bytes: the most that it can have been, by all of its processes
 * @swap_room_bytes: the most that it could have in swap; 0 if that is not known
 * @zswap_bytes: what its pages in zswap take now, which is a part of @kernel_bytes
 * @readahead_bytes: the most that any disk reads ahead at once
 * @zswap_ppm: the share of a page that stays in memory when it is swapped out
 * @reserved: zero
 */
struct pathmm_holdings {
	enum pathmm_swap swap;
	uint64_t backed_bytes;
	uint64_t cache_bytes;
	uint64_t slab_bytes;
	uint64_t kernel_bytes;
	uint64_t peak_bytes;
	uint64_t likely_peak_bytes;
	uint64_t peak_bound_bytes;
	uint64_t reserved[4];
	uint64_t swap_room_bytes;
	uint64_t zswap_bytes;
	uint64_t readahead_bytes;
	uint64_t zswap_ppm;
};

/* If it fails, only @holdings->swap is known, and the rest is 0. */
int pathmm_holdings_read(const struct pathmm_cgroup *cgroup,
			 struct pathmm_holdings *holdings);
/* The same without a visit to each process, so earlier peaks are unknown. */
int pathmm_holdings_count(const struct pathmm_cgroup *cgroup,
			  struct pathmm_holdings *holdings);

/**
 * struct pathmm_question - what sizes are to rest on
 * @curve: the longer its span, the closer its bounds
 * @recent: NULL, or a shorter span, which counts where it proves a greater need
 * @holdings: NULL stands for a cgroup that can swap
 * @anon_miss_ns: the time that a page takes to come back from swap
 * @file_miss_ns: the same from a file
 * @anon_evict_ns: for work that has ended, the time to swap a page out. 0 for work that
 *	goes on, which evicts its idle pages once, and what it streams at any size.
 * @file_evict_ns: the same to drop a page of a file
 * @reserved: zero
 */
struct pathmm_question {
	const struct pathmm_curve *curve;
	const struct pathmm_curve *recent;
	const struct pathmm_holdings *holdings;
	double anon_miss_ns;
	double file_miss_ns;
	uint64_t reserved[6];
	double anon_evict_ns;
	double file_evict_ns;
};

/* Why there is no real answer yet. */
enum pathmm_doubt {
	PATHMM_SURE,
	PATHMM_NO_WORK, /* the soft size is all that it holds */
	PATHMM_STILL_FINDING, /* the soft size is safe, and will fall */
	PATHMM_SQUEEZED, /* it needs more than the soft size */
};

/**
 * struct pathmm_answer - the sizes for one slowdown
 * @slowdown: as asked; 0.05 is 5%
 * @doubt: see there
 * @at_floor: less may do, but a curve without bounds cannot tell
 * @soft_bytes: for memory.high or a request: @used_bytes, @staying_bytes and slack
 * @estimate_bytes: the same by the estimate instead of the upper bound; not safe
 * @used_bytes: for the pages in use; without swap, only for the cache
 * @staying_bytes: for what no limit can evict; without swap, at its peak
 * @hard_bytes: for memory.max: the greater of @soft_bytes and @survival_bytes.
 *	0 without holdings.
 * @peak_bytes: the most that could not have been evicted without swap
 * @span_ns: the time that the answer rests on
 * @unused_bytes: held but not used in that time; a rarer job may need it
 * @survival_bytes: below this it may be killed, and just above it may crawl:
 *	@peak_bytes and slack. 0 without holdings.
 * @borrowed_bytes: the most of @soft_bytes that is for pages which another cgroup
 *	pays for today
 * @unswapped_bytes: the part of @staying_bytes for which swap has no room, or that
 *	zswap would keep
 * @spared_bytes: the part of @used_bytes that is not used again, but would take too
 *	long to evict
 * @reserved: zero
 */
struct pathmm_answer {
	double slowdown;
	enum pathmm_doubt doubt;
	bool at_floor;
	uint64_t soft_bytes;
	uint64_t estimate_bytes;
	uint64_t used_bytes;
	uint64_t staying_bytes;
	uint64_t hard_bytes;
	uint64_t peak_bytes;
	uint64_t span_ns;
	uint64_t unused_bytes;
	uint64_t survival_bytes;
	uint64_t borrowed_bytes;
	uint64_t unswapped_bytes;
	uint64_t spared_bytes;
	uint64_t reserved[4];
};

/* Answers from the curve's upper bound, or for a curve without, its estimate. */
void pathmm_size(const struct pathmm_question *question, double slowdown,
		 struct pathmm_answer *answer);

/* The soft limit that leaves @size to the pages in use. */
uint64_t pathmm_limit_for(const struct pathmm_question *question,
			  uint64_t size);

struct pathmm_slowdown {
	double estimate;
	double upper;
};

/* Under a soft @limit. Infinite if what cannot be evicted does not fit. */
struct pathmm_slowdown
pathmm_slowdown_at(const struct pathmm_question *question, uint64_t limit);

/* Where the memory is: the files "stack", "dead" and "regions" */

/**
 * struct pathmm_extent - consecutive pages, and where to find them
 * @address: in process @pid, or 0 if they are not known to be mapped
 * @length: in bytes
 * @inode: of their file
 * @offset: in that file, in bytes
 * @depth: in a list, the memory with which LRU still holds them
 * @device: of their file; 0 for anonymous memory
 * @pid: a process that uses them, or 0
 */
struct pathmm_extent {
	uint64_t address;
	uint64_t length;
	uint64_t inode;
	uint64_t offset;
	uint64_t depth;
	uint32_t device;
	uint32_t pid;
};

/* Most recently used first. Header keys that the file lacks are 0. */
struct pathmm_extents {
	struct pathmm_extent *items;
	size_t count;
	uint64_t resolution_bytes;
	uint64_t stack_bytes;
	uint64_t memory_bytes;
	uint64_t dead_bytes;
	uint64_t right;
	uint64_t wrong;
};

/* Each item is one sampled page, and its length the memory that it stands for. */
int pathmm_stack_read(const struct pathmm_cgroup *cgroup,
		      struct pathmm_extents **stack);
/* What is not expected to be used before LRU would evict it. */
int pathmm_dead_read(const struct pathmm_cgroup *cgroup,
		     struct pathmm_extents **dead);
void pathmm_extents_free(struct pathmm_extents *extents);

enum pathmm_pattern {
	PATHMM_NO_PATTERN, /* too few references, or one of a later release */
	PATHMM_LOOP,
	PATHMM_STREAM,
	PATHMM_UNIFORM,
	PATHMM_SKEWED,
};

/* As the module writes it: "unknown", "loop" and so on. */
const char *pathmm_pattern_name(enum pathmm_pattern pattern);

/* The misses that a region would take with @size bytes to itself. */
struct pathmm_region_point {
	uint64_t size;
	uint64_t lru;
	uint64_t mru;
};

/* The small regions share one whose @place has neither address nor device. */
struct pathmm_region_curve {
	struct pathmm_extent place;
	enum pathmm_pattern pattern;
	bool prefers_mru;
	uint64_t used_bytes;
	struct pathmm_region_point *points;
	size_t count;
};

struct pathmm_regions {
	struct pathmm_region_curve *items;
	size_t count;
	uint64_t resolution_bytes;
};

int pathmm_regions_read(const struct pathmm_cgroup *cgroup,
			struct pathmm_regions **regions);
void pathmm_regions_free(struct pathmm_regions *regions);

/* Files of "key value" lines: the module's stat, and memory.stat too */

struct pathmm_stat;

int pathmm_stat_read(const struct pathmm_cgroup *cgroup,
		     struct pathmm_stat **stat);
int pathmm_stat_load(const char *path, struct pathmm_stat **stat);
/* @file is one of the cgroup's own, such as "memory.stat". */
int pathmm_cgroup_stat(const struct pathmm_cgroup *cgroup, const char *file,
		       struct pathmm_stat **stat);
/* At most 4096 lines. */
int pathmm_stat_parse(FILE *file, const char *name, struct pathmm_stat **stat);
void pathmm_stat_free(struct pathmm_stat *stat);

/* NULL if there is no such key, or if @stat is NULL. */
const char *pathmm_stat_text(const struct pathmm_stat *stat, const char *key);
/* 0 if there is no such key, or if its value is no number. */
uint64_t pathmm_stat_u64(const struct pathmm_stat *stat, const char *key);

#ifdef __cplusplus
}
#endif

#endif
