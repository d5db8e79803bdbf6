// SPDX-License-Identifier: GPL-2.0
#include "functions.h"

/* Those that come later go to item 0. */
#define MAX_TRACKED 8192

static void add_function(struct functions *functions, const char *object,
			 const struct image *image, const struct symbol *symbol)
{
	struct function *function;

	RESERVE(functions->items, functions->capacity, functions->count + 1UL);
	function = &functions->items[functions->count++];
	function->name = symbol ? symbol_name(symbol) : must_strdup("");
	function->object = must_strdup(object);
	function->image = symbol ? image : NULL;
	series_init(&function->counts, functions->slices, FUNCTION_COLUMNS, 0);
}

/* Turns *@address into the image's own. */
static u32 function_at(struct functions *functions,
		       const struct processes *processes, u32 pid, u64 *address)
{
	const struct range *mapping =
		processes_mapping(processes, pid, *address);
	const struct image *image = processes_image(processes, pid, address);
	const struct symbol *symbol =
		image ? symbol_at(&image->functions, *address) : NULL;
	const char *path = image ? image->path : mapping ? mapping->name : "";
	u32 object = names_number(&functions->objects, 0, path);
	u64 start = symbol ? symbol->start : UINT64_MAX;
	u32 number = keymap_get(&functions->numbers, object, start);

	if (!functions->count)
		add_function(functions, "", NULL, NULL);
	if (number != KEYMAP_NONE)
		return number;
	if (!*path || functions->count == MAX_TRACKED)
		return 0;
	keymap_set(&functions->numbers, object, start, functions->count);
	add_function(functions, path, image, symbol);
	return functions->count - 1;
}

void functions_count(struct functions *functions,
		     const struct processes *processes,
		     const struct trace_fault *fault, bool disk, u32 slice)
{
	u64 address = fault->ip;
	u32 number = function_at(functions, processes, fault->pid, &address);
	struct function *function = &functions->items[number];
	u64 *counts = series_at(&function->counts, slice);
	u32 here;

	counts[disk ? FUNCTION_DISK : FUNCTION_MINOR]++;
	counts[disk ? FUNCTION_DISK_NS : FUNCTION_MINOR_NS] +=
		fault->latency_ns;
	function->weight += fault->latency_ns + 1;
	if (!function->image)
		return;
	here = keymap_get(&functions->sites, number, address);
	here = here == KEYMAP_NONE ? 1 : here + 1;
	keymap_set(&functions->sites, number, address, here);
	if (here > function->hottest_count) {
		function->hottest_count = here;
		function->hottest = address;
	}
}

static void function_destroy(struct function *function)
{
	free(function->name);
	free(function->object);
	free(function->source);
	series_destroy(&function->counts);
}

static int compare_functions(const void *a, const void *b)
{
	return order_of(((const struct function *)b)->weight,
			((const struct function *)a)->weight);
}

void functions_finish(struct functions *functions)
{
	struct function *items = functions->items;

	if (!functions->count)
		return;
	qsort(items + 1, functions->count - 1, sizeof(*items),
	      compare_functions);
	while (functions->count > MAX_FUNCTIONS + 1) {
		struct function *last = &items[--functions->count];

		for (u32 i = 0; i < functions->slices * FUNCTION_COLUMNS; i++)
			items[0].counts.cells[i] += last->counts.cells[i];
		function_destroy(last);
	}
	for (u32 i = 0; i < functions->count; i++)
		if (items[i].image)
			items[i].source =
				image_source(items[i].image, items[i].hottest);
}

void functions_destroy(struct functions *functions)
{
	for (u32 i = 0; i < functions->count; i++)
		function_destroy(&functions->items[i]);
	free(functions->items);
	names_destroy(&functions->objects);
	keymap_clear(&functions->numbers);
	keymap_clear(&functions->sites);
}
