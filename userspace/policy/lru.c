// SPDX-License-Identifier: GPL-2.0
/* LRU is what the host does for a policy that overrides nothing. */
#include "pathmm_policy.h"

PATHMM_POLICY(lru, .name = "lru", .summary = "least recently used");
