// SPDX-License-Identifier: GPL-2.0
/* A trace of any format, compressed or not. */
#include "replay.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	replay_bytes(data, size);
	return 0;
}
