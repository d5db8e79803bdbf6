# SPDX-License-Identifier: GPL-2.0
ALLOCATE_SRCS := $(wildcard userspace/allocate/*.c)
CLI_SRCS += $(ALLOCATE_SRCS)

$(O)/unit/allocate_test: $(call sanitized,$(ALLOCATE_SRCS))
