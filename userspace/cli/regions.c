// SPDX-License-Identifier: GPL-2.0
/* pathmm regions */
#include "command.h"
#include "output.h"
#include "report/inventory.h"

#define TABLE_ROWS 20

enum {
	JSON = 0x100,
	TSV
};

struct arguments {
	const char *cgroup;
	enum output_format format;
	bool all;
};

static const struct argp_option options[] = {
	{ "all", 'a', NULL, 0, "List every region, not only the 20 largest",
	  0 },
	{ "json", JSON, NULL, 0, "Print every region as JSON", 0 },
	{ "tsv", TSV, NULL, 0, "Print every region as tab-separated values",
	  0 },
	{ 0 }
};

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct arguments *arguments = state->input;

	if (key == JSON || key == TSV)
		arguments->format = key == JSON ? OUTPUT_JSON : OUTPUT_TSV;
	else if (key == 'a')
		arguments->all = true;
	else if (key == ARGP_KEY_ARG)
		arguments->cgroup = arg;
	else if (key == ARGP_KEY_END && state->arg_num != 1)
		argp_error(state, "give one cgroup");
	else
		return ARGP_ERR_UNKNOWN;
	return 0;
}

static void print_rows(const struct inventory *inventory, size_t count,
		       enum output_format format)
{
	bool table = format == OUTPUT_TABLE;
	const struct column columns[] = {
		{ table ? "used" : "used_bytes", COLUMN_BYTES, false },
		{ table ? "kept" : "kept_bytes", COLUMN_BYTES, false },
		{ table ? "dead" : "dead_bytes", COLUMN_BYTES, false },
		{ "pattern", COLUMN_TEXT, false },
		{ "pid", COLUMN_COUNT, false },
		{ "process", COLUMN_TEXT, false },
		{ "name", COLUMN_TEXT, false },
		{ 0 }
	};
	struct output *output = output_begin(format, columns, NULL);

	for (size_t i = 0; i < count; i++) {
		const struct holder *holder = &inventory->items[i];

		output_count(output, holder->used_bytes);
		output_count(output, holder->kept_bytes);
		output_count(output, holder->dead_bytes);
		output_text(output, pathmm_pattern_name(holder->pattern));
		output_count(output, holder->place.pid);
		output_text(output, holder->process);
		output_text(output, holder->name);
	}
	output_end(output);
}

static void print_for_people(const struct inventory *inventory,
			     const struct pathmm_cgroup *cgroup, bool all)
{
	size_t count = all ? inventory->count :
			     pmm_min(inventory->count, TABLE_ROWS);
	const struct pathmm_extents *dead = inventory->dead;

	if (!count) {
		printf("No memory of %s has been seen in use yet. Ask again while it works.\n",
		       name_text(cgroup->path));
		return;
	}
	print_rows(inventory, count, OUTPUT_TABLE);
	if (count < inventory->count)
		printf("--all lists %zu smaller regions too.\n",
		       inventory->count - count);
	printf("\nSizes come from a sample, in steps of %s.\n",
	       size_text(inventory->stack->resolution_bytes));
	if (dead->dead_bytes)
		printf("Of the %s that may be kept, %s is dead: it will be evicted before it is used again.\n\"pathmm pager %s\" evicts that first, so that the rest can stay.\n",
		       size_text(dead->memory_bytes),
		       size_text(dead->dead_bytes), name_text(cgroup->path));
	else if (inventory->stack->stack_bytes <= dead->memory_bytes)
		puts("All of it fits in memory, so nothing is dead.");
	else
		puts("Not all of it fits in memory, but nothing is known to be dead.");
}

static int run_regions(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse,
		.args_doc = "CGROUP",
		.doc = "Lists the mappings and files that hold an attached cgroup's memory, and how each is used.\v"
		       "\"used\" has been seen in use. \"kept\" is the part of it that LRU keeps under the present limit, and \"dead\" the part of that which it will evict before its next use.",
	};
	struct arguments arguments = { 0 };
	struct inventory inventory = { 0 };
	struct pathmm_cgroup cgroup;
	int status = 0;

	argp_parse(&argp, argc, argv, 0, NULL, &arguments);
	if (pathmm_cgroup_resolve(arguments.cgroup, &cgroup) ||
	    !inventory_take(&inventory, &cgroup))
		status = library_error();
	else if (arguments.format == OUTPUT_TABLE)
		print_for_people(&inventory, &cgroup, arguments.all);
	else
		print_rows(&inventory, inventory.count, arguments.format);
	inventory_destroy(&inventory);
	return status;
}

DEFINE_COMMAND(regions, run_regions,
	       "show which mappings and files hold the memory");
