# SPDX-License-Identifier: GPL-2.0
# One static program for each .c file, for the host's architecture and arm64.
ARM64_CC ?= aarch64-linux-gnu-gcc

WORKLOAD_SRCS := $(wildcard selftests/workloads/*.c)
WORKLOAD_DEPS := $(wildcard selftests/workloads/*.h kmod/uapi/*.h kmod/core/*.h)
WORKLOADS := $(WORKLOAD_SRCS:selftests/%.c=$(O)/%)
ARM64_WORKLOADS := $(WORKLOAD_SRCS:selftests/%.c=$(O)/arm64/%)

GUEST_FILES += $(WORKLOADS)
ARM64_GUEST_FILES += $(ARM64_WORKLOADS)

$(WORKLOADS): $(O)/%: selftests/%.c $(WORKLOAD_DEPS)
	@mkdir -p $(@D)
	$(CC) $(BASE_CFLAGS) $(CFLAGS) -static -pthread -o $@ $< -lm

$(ARM64_WORKLOADS): $(O)/arm64/%: selftests/%.c $(WORKLOAD_DEPS)
	@mkdir -p $(@D)
	$(ARM64_CC) $(BASE_CFLAGS) -O2 -static -pthread -o $@ $< -lm
