// SPDX-License-Identifier: GPL-2.0
/* pathmmd.conf. */
#include <math.h>

#include "daemon/config/config.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct config config;

	config_init(&config);
	if (!config_parse(&config, "input", (const char *)data, size)) {
		assert(!strncmp(config.error.text, "input:", 6));
	} else if (!config_check(&config)) {
		assert(*config.error.text);
	} else {
		assert(config.policy.interval_ns &&
		       isfinite(config.policy.slowdown));
		for (size_t i = 0; i < config.nr_rules; i++) {
			const struct terms *terms =
				&config.rules[i].section.terms;

			assert(terms->weight > 0 && isfinite(terms->weight));
			assert(terms->min <= terms->max);
		}
	}
	config_free(&config);
	return 0;
}
