# SPDX-License-Identifier: GPL-2.0
ALLOCATE_SRCS := userspace/daemon/allocate.c \
	$(wildcard userspace/daemon/solve_*.c)

$(O)/unit/allocate_test: $(call sanitized,$(ALLOCATE_SRCS))
