# SPDX-License-Identifier: GPL-2.0
EVICT_SRCS := $(wildcard userspace/evict/*.c)
CLI_SRCS += $(EVICT_SRCS)
