# SPDX-License-Identifier: GPL-2.0
# These need $(POLICY_SRCS), $(CORE_SRCS) and $(LIB_SRCS).
TRACE_SRCS := $(filter-out %_command.c,$(wildcard userspace/trace/*.c))
TRACE_LIBS := -lzstd -llzma -lz
CLI_SRCS += $(wildcard userspace/trace/*.c)
CLI_LIBS += $(TRACE_LIBS)
