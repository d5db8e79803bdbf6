// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "core/sample.h"
#include "sim_arguments.h"

#define MAX_FRAMES (1ULL << 33)

size_t sim_next_slot(struct argp_state *state, size_t *count)
{
	if (*count == MAX_LIST)
		argp_error(state, "a list has at most %d elements", MAX_LIST);
	return (*count)++;
}

void sim_add_word(struct argp_state *state, struct word_list *list,
		  const char *word)
{
	list->items[sim_next_slot(state, &list->count)] = word;
}

/* Splits off the next element of a list, without the spaces around it. */
static char *next_element(struct argp_state *state, char **list)
{
	char *word = strsep(list, ",");
	size_t length;

	word += strspn(word, " ");
	length = strlen(word);
	while (length && word[length - 1] == ' ')
		word[--length] = 0;
	if (!length)
		argp_error(state, "a list has an empty element");
	return word;
}

void sim_add_words(struct argp_state *state, struct word_list *list,
		   char *words)
{
	while (words)
		sim_add_word(state, list, next_element(state, &words));
}

struct memory_size sim_parse_size(struct argp_state *state, const char *text)
{
	char *unit;
	double number = strtod(text, &unit);
	uint64_t value;

	if (!strcmp(unit, "%") && number > 0 && number <= 1000)
		return (struct memory_size){ .percent = number };
	if (pathmm_parse_size(text, &value) || !value ||
	    (!*unit && (value > MAX_FRAMES || strchr(text, '.'))))
		argp_error(
			state,
			"give memory as whole frames from 1 to %llu, sizes such as 64M or shares such as 80%%, not \"%s\"",
			MAX_FRAMES, text);
	return *unit ? (struct memory_size){ .bytes = value } :
		       (struct memory_size){ .frames = value };
}

void sim_add_sizes(struct argp_state *state, char *list)
{
	struct sim_options *options = state->input;

	while (list)
		options->sizes[sim_next_slot(state, &options->nr_sizes)] =
			sim_parse_size(state, next_element(state, &list));
}

static void add_region(struct argp_state *state, char *arg)
{
	struct sim_options *options = state->input;
	struct trace_region region = { .name = strsep(&arg, "=") };
	char *end = NULL;

	errno = 0;
	if (arg)
		region.start = strtoull(arg, &end, 0);
	if (end && *end == '-')
		region.end = strtoull(end + 1, &end, 0);
	if (errno || region.start >= region.end || *end)
		argp_error(
			state,
			"--region takes a name and addresses, as in grid=0x10000-0x90000");
	options->regions[sim_next_slot(state, &options->nr_regions)] = region;
}

u32 sample_argument(struct argp_state *state, const char *arg, u32 max_shift)
{
	long rate = number_argument(state, arg, 1, 1L << max_shift);

	if (rate & (rate - 1))
		argp_error(state, "--sample takes a power of two, such as %ld",
			   1L << pmm_log2(rate));
	return pmm_log2(rate);
}

struct region_policy region_policy_argument(struct argp_state *state, char *arg)
{
	const char *region = strsep(&arg, "=");

	if (!*region || !arg)
		argp_error(state,
			   "--region-policy takes NAME=POLICY, as in grid=mru");
	return (struct region_policy){ region, arg };
}

error_t sim_parse_shared(int key, char *arg, struct argp_state *state)
{
	struct sim_options *options = state->input;

	if (key == ARGP_KEY_INIT)
		state->child_inputs[0] = &options->replay.trace;
	else if (key == 'c')
		options->miss_ns = time_argument(state, arg, 0);
	else if (key == 'p')
		sim_add_words(state, &options->policies, arg);
	else if (key == 'q')
		options->quiet = true;
	else if (key == REGION)
		add_region(state, arg);
	else if (key == RUN_TIME)
		options->run_ns = time_argument(state, arg, 1e9);
	else if (key == SAMPLE)
		options->replay.shift =
			sample_argument(state, arg, PMM_MAX_SHIFT);
	else
		return ARGP_ERR_UNKNOWN;
	return 0;
}
