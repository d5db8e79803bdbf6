# SPDX-License-Identifier: GPL-2.0
NUMERIC_SRCS := $(wildcard selftests/workloads/numeric/*.c)
GUEST_FILES += $(O)/workloads/numeric

$(O)/workloads/numeric: $(NUMERIC_SRCS) selftests/workloads/numeric/numeric.h
	@mkdir -p $(@D)
	$(CC) $(BASE_CFLAGS) $(CFLAGS) -static -o $@ $(NUMERIC_SRCS) -lm
