/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_FUZZ_H
#define PATHMM_FUZZ_H

#undef NDEBUG
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* libFuzzer calls this with each input. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
