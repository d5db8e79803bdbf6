# SPDX-License-Identifier: GPL-2.0
# The engine, without the command. It needs $(TRACE_SRCS) and what that needs.
SIM_SRCS := $(filter-out userspace/sim/sim_%,$(wildcard userspace/sim/*.c))
CLI_SRCS += $(wildcard userspace/sim/*.c) $(ALLOCATE_SRCS)
CLI_LIBS += -lm
