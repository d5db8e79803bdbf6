// SPDX-License-Identifier: GPL-2.0
/*
 * PATH's page proximity graph. At a fault, the pages just above the faulted
 * one in the LRU stack are those that followed it last time. Edges to them gain
 * weight, others lose it, and a breadth-first walk says what to prefetch.
 */
#include "cache.h"
#include "prefetch.h"

#define MAX_SET 16
#define MAX_WEIGHT 3

struct node {
	u32 edges[MAX_SET];
	u8 weights[MAX_SET];
	u32 nr_edges;
	/* The last scan or walk that came by. */
	u32 visit;
};

struct proximity {
	struct prefetcher prefetcher;
	struct page_table table;
	/* Its LRU list is the stack, and its pages' data are the nodes. */
	struct cache *stack;
	u32 set_size;
	u32 scan;
	u32 visit;
	u32 *queue;
	size_t queue_capacity;
};

static struct node *node_of(const struct proximity *graph, u32 page)
{
	return pathmm_page_data(&graph->stack->view, page);
}

static u32 above(const struct proximity *graph, u32 page)
{
	return pathmm_entry(&graph->stack->view, page)->link.newer;
}

/* Edges to the number that is given up go stale, and decay like any other. */
static void forget(void *context, u32 page)
{
	struct proximity *graph = context;

	cache_free(graph->stack, page);
	page_table_remove(&graph->table, page);
}

static void proximity_use(struct prefetcher *prefetcher,
			  struct page_place place)
{
	struct proximity *graph = (struct proximity *)prefetcher;
	u32 page = page_table_find(&graph->table, place.object, place.index);

	if (page == PATHMM_NO_PAGE)
		page = page_table_add(&graph->table, place.object, place.index);
	cache_reference(graph->stack, page, 0);
}

static void update_edges(struct proximity *graph, u32 page)
{
	struct node *node = node_of(graph, page);
	u32 in_window = ++graph->visit;
	u32 scanned = 0, kept = 0;

	for (u32 next = above(graph, page);
	     next != PATHMM_NO_PAGE && scanned < graph->scan;
	     next = above(graph, next), scanned++)
		node_of(graph, next)->visit = in_window;

	for (u32 i = 0; i < node->nr_edges; i++) {
		struct node *target = node_of(graph, node->edges[i]);
		u8 weight = target->visit == in_window ?
				    pmm_min(node->weights[i] + 1, MAX_WEIGHT) :
				    node->weights[i] - 1U;

		target->visit = 0;
		node->edges[kept] = node->edges[i];
		node->weights[kept] = weight;
		kept += weight > 0;
	}
	for (u32 next = above(graph, page); scanned && kept < graph->set_size;
	     next = above(graph, next), scanned--) {
		if (node_of(graph, next)->visit != in_window)
			continue;
		node->edges[kept] = next;
		node->weights[kept++] = 1;
	}
	node->nr_edges = kept;
}

/* Queues the unvisited neighbours of @page; returns the new @count. */
static size_t expand(struct proximity *graph, u32 page, size_t count,
		     size_t limit)
{
	const struct node *node = node_of(graph, page);

	for (u32 i = 0; i < node->nr_edges && count < limit; i++) {
		u32 next = node->edges[i];

		if (!cache_holds(graph->stack, next) ||
		    node_of(graph, next)->visit == graph->visit)
			continue;
		node_of(graph, next)->visit = graph->visit;
		graph->queue[count++] = next;
	}
	return count;
}

static size_t walk(struct proximity *graph, u32 page, struct page_place *wanted,
		   size_t room)
{
	size_t done = 0, count = 1;

	RESERVE(graph->queue, graph->queue_capacity, room + 1);
	graph->queue[0] = page;
	node_of(graph, page)->visit = ++graph->visit;
	for (u32 depth = 0; depth < graph->prefetcher.reach; depth++)
		for (size_t end = count; done < end; done++)
			count = expand(graph, graph->queue[done], count,
				       room + 1);
	for (size_t i = 1; i < count; i++) {
		const struct pathmm_page *at =
			&graph->table.pages[graph->queue[i]];

		wanted[i - 1] = (struct page_place){ at->index, at->object };
	}
	return count - 1;
}

static size_t proximity_fault(struct prefetcher *prefetcher,
			      struct page_place place,
			      struct page_place *wanted, size_t room)
{
	struct proximity *graph = (struct proximity *)prefetcher;
	u32 page = page_table_find(&graph->table, place.object, place.index);
	size_t count = 0;

	if (page != PATHMM_NO_PAGE) {
		update_edges(graph, page);
		count = walk(graph, page, wanted, room);
	}
	proximity_use(prefetcher, place);
	return count;
}

static void proximity_destroy(struct prefetcher *prefetcher)
{
	struct proximity *graph = (struct proximity *)prefetcher;

	cache_destroy(graph->stack);
	page_table_destroy(&graph->table);
	free(graph->queue);
}

struct prefetcher *proximity_create(struct spec *spec)
{
	static const struct pathmm_policy lru_with_nodes = {
		.page_data_size = sizeof(struct node),
	};
	struct proximity *graph = must_alloc(1, sizeof(*graph));
	struct spec no_options = { .problem = spec->problem };

	graph->prefetcher = (struct prefetcher){
		.reach = 1,
		.max_reach = spec_option(spec, "depth", 3, 1, 64),
		.touches = true,
		.use = proximity_use,
		.fault = proximity_fault,
		.destroy = proximity_destroy,
	};
	graph->set_size = spec_option(spec, "set", 10, 1, MAX_SET);
	graph->scan = spec_option(spec, "scan", 64, 1, 4096);
	page_table_init(&graph->table, 0);
	graph->stack = cache_start(&lru_with_nodes, &no_options, &graph->table,
				   spec_option(spec, "pages", 1 << 24, 1,
					       MAX_PAGES / 2));
	graph->stack->evicted = forget;
	graph->stack->context = graph;
	return &graph->prefetcher;
}
