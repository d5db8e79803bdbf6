/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns the module's records and plain page numbers into the pages of a page
 * table, each in its region. It serves a replay and the live pager alike.
 *
 * A page's region is the named range that holds it, or else its file, or else
 * its mapping, or else the cluster of addresses around it.
 */
#ifndef PATHMM_TRACE_SPACE_H
#define PATHMM_TRACE_SPACE_H

#include "event.h"
#include "policy/cache.h"

/* An address space, or a file if @file is set. Object 0 has the plain pages. */
struct space_object {
	bool file;
	u32 pid;
	u32 device;
	u64 inode;
	/* private: */
	u32 region;
	u32 mappings;
	u32 names;
};

enum region_kind {
	REGION_CLUSTER,
	REGION_MAPPING,
	REGION_FILE,
	REGION_NAMED,
};

/* In pages of @object. A file or a cluster has 0 for both @first and @end. */
struct space_region {
	enum region_kind kind;
	u32 object;
	u64 first;
	u64 end;
	/* private: the object's previous region of this kind */
	u32 older;
};

/**
 * struct space - callers may read it
 * @table: the pages, and the regions' names
 * @objects: indexed by pathmm_page.object
 * @regions: indexed by pathmm_page.region
 * @page_shift: of the page size
 */
struct space {
	struct page_table table;
	struct space_object *objects;
	struct space_region *regions;
	u32 page_shift;
	/* private: */
	struct keymap ids, processes, files, clusters;
	u32 nr_objects, nr_clusters;
	u32 *freed;
	size_t nr_freed, freed_capacity, object_capacity, region_capacity;
};

/* Keeps the pages that are sampled at @shift. For another rate, start anew. */
void space_init(struct space *space, u32 shift, u64 page_bytes);
void space_destroy(struct space *space);

/* Learns from TRACE_MAPPING and TRACE_REGION, and ignores the rest. */
void space_note(struct space *space, const struct trace_event *event);

/*
 * Translates a record of @cgroup. False if it is no reference or free of a
 * page in the sample. A freed page keeps its place until space_recycle().
 */
bool space_record(struct space *space, u64 cgroup,
		  const struct pathmm_trace_record *record,
		  struct page_ref *ref);

/* Call it once every cache has been told of the frees so far. */
void space_recycle(struct space *space);

/* Translates up to TRACE_BATCH references; returns how many are sampled. */
size_t space_pages(struct space *space, const struct trace_pages *pages,
		   struct page_ref *refs);

#endif
