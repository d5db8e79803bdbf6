// SPDX-License-Identifier: GPL-2.0
#include "options.h"
#include "path.h"
#include "sample.h"

#define FULL_MODE_BUDGET_PPM 500000
#define MAX_CHOICES 3

struct number_option {
	const char *prefix;
	size_t offset;
	u32 least;
	u32 most;
	const char *complaint;
};

#define NUMBER(name, low, high)                                              \
	{                                                                    \
		.prefix = #name "=", .least = (low), .most = (high),         \
		.offset = offsetof(struct pmm_options, name),                \
		.complaint = #name " takes a number from " #low " to " #high \
	}

static const struct number_option numbers[] = {
	NUMBER(samples, 128, 32768),   NUMBER(rate, 1, 16777216),
	NUMBER(tick_us, 200, 1000000), NUMBER(budget_ppm, 100, 1000000),
	NUMBER(pab, 0, 65536),	       NUMBER(ways, 1, 64),
	NUMBER(filter, 0, 1024),       NUMBER(pal, 1, 4096),
	NUMBER(epoch_ms, 100, 60000),  NUMBER(epochs, 2, 32),
};

/* The value is the word's place in @words. */
static const struct choice_option {
	const char *prefix;
	size_t offset;
	const char *words[MAX_CHOICES];
	const char *complaint;
} choices[] = {
	{ "mode=",
	  offsetof(struct pmm_options, full),
	  { "sampled", "full" },
	  "mode takes sampled or full" },
	{ "foreign=",
	  offsetof(struct pmm_options, count_foreign),
	  { "skip", "count" },
	  "foreign takes skip or count" },
	{ "streams=",
	  offsetof(struct pmm_options, count_streams),
	  { "skip", "count" },
	  "streams takes skip or count" },
	{ "huge=",
	  offsetof(struct pmm_options, huge),
	  { "auto", "whole", "split" },
	  "huge takes auto, whole or split" },
};

static const struct pmm_options defaults = {
	.count_foreign = true,
	.samples = 16384,
	.pab = PMM_PAB_ENTRIES,
	.ways = PMM_PAB_WAYS,
	.filter = PMM_FILTER_ENTRIES,
	.pal = PMM_PAL_ENTRIES,
	.epoch_ms = 1000,
	.epochs = 8,
};

static const char *parse_number(const struct number_option *option,
				const char *digits, struct pmm_options *options)
{
	u64 value = 0;

	do {
		if (*digits < '0' || *digits > '9' || value > option->most)
			return option->complaint;
		value = value * 10 + (*digits - '0');
	} while (*++digits);
	if (value < option->least || value > option->most)
		return option->complaint;
	*(u32 *)((char *)options + option->offset) = value;
	return NULL;
}

static const char *parse_choice(const struct choice_option *option,
				const char *word, struct pmm_options *options)
{
	for (u32 i = 0; i < MAX_CHOICES && option->words[i]; i++) {
		if (strcmp(word, option->words[i]) != 0)
			continue;
		*(u32 *)((char *)options + option->offset) = i;
		return NULL;
	}
	return option->complaint;
}

static const char *parse_option(char *word, struct pmm_options *options)
{
	for (char *c = word; *c; c++)
		if (*c >= 'A' && *c <= 'Z')
			*c += 'a' - 'A';

	for (size_t i = 0; i < sizeof(choices) / sizeof(*choices); i++) {
		size_t length = strlen(choices[i].prefix);

		if (!strncmp(word, choices[i].prefix, length))
			return parse_choice(&choices[i], word + length,
					    options);
	}
	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++) {
		size_t length = strlen(numbers[i].prefix);

		if (!strncmp(word, numbers[i].prefix, length))
			return parse_number(&numbers[i], word + length,
					    options);
	}
	if (!strchr(word, '='))
		return "the cgroup's path must begin with /";
	return "unknown option; use mode, samples, rate, tick_us, budget_ppm, pab, ways, filter, pal, epoch_ms, epochs, foreign, streams or huge";
}

static const char *reconcile(struct pmm_options *options)
{
	if (options->rate & (options->rate - 1))
		return "rate must be a power of two";
	if (!options->full)
		return NULL;
	if (options->rate > 1)
		return "mode=full samples every page; leave out rate";
	options->rate = 1;
	if (!options->budget_ppm)
		options->budget_ppm = FULL_MODE_BUDGET_PPM;
	return NULL;
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

const char *pmm_parse_line(char *line, size_t length,
			   struct pmm_options *options, const char **path)
{
	while (length && (line[length - 1] == '\n' || line[length - 1] == '\r'))
		length--;
	line[length] = '\0';
	if (strlen(line) != length || strchr(line, '\n'))
		return "write one line of text, for one cgroup, at a time";
	if (!strncmp(line, "\xef\xbb\xbf", 3))
		line += 3;
	if (options)
		*options = defaults;

	for (;;) {
		const char *complaint;
		char *word;

		while (is_blank(*line))
			line++;
		if (*line == '/')
			break;
		if (!*line || !options)
			return "give the cgroup's path, beginning with /";
		for (word = line; *line && !is_blank(*line);)
			line++;
		if (*line)
			*line++ = '\0';
		complaint = parse_option(word, options);
		if (complaint)
			return complaint;
	}
	*path = line;
	return options ? reconcile(options) : NULL;
}
