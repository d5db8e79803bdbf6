// SPDX-License-Identifier: GPL-2.0
/* The line written to sysfs. What is taken sizes the kernel's allocations. */
#include "core/options.h"
#include "fuzz.h"

static void check_limits(const struct pmm_options *options)
{
	assert(options->samples >= 128 && options->samples <= 32768);
	assert(options->pab <= 65536 && options->filter <= 1024);
	assert(options->ways >= 1 && options->ways <= 64);
	assert(options->pal >= 1 && options->pal <= 4096);
	assert(options->epochs >= 2 && options->epochs <= 32);
	assert(options->epoch_ms >= 100);
	assert(!options->tick_us || options->tick_us >= 200);
	assert(!options->budget_ppm || options->budget_ppm >= 100);
	assert(!(options->rate & (options->rate - 1)));
}

static void parse(const uint8_t *data, size_t size, struct pmm_options *options)
{
	char *line = malloc(size + 1);
	const char *complaint, *path;

	memcpy(line, data, size);
	complaint = pmm_parse_line(line, size, options, &path);
	if (complaint) {
		assert(*complaint);
	} else {
		assert(path >= line && path + strlen(path) <= line + size);
		assert(*path == '/' && !strchr(path, '\n'));
		if (options)
			check_limits(options);
	}
	free(line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct pmm_options options;

	parse(data, size, &options);
	parse(data, size, NULL);
	return 0;
}
