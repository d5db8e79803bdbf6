# SPDX-License-Identifier: GPL-2.0
# All but the source of faults, which needs $(FAULTS_SRCS).
TRACE_SRCS := $(filter-out %/record_faults.c,$(wildcard userspace/trace/*.c))
TRACE_LIBS := -lzstd -llzma -lz
CLI_SRCS += $(wildcard userspace/trace/*.c)
CLI_LIBS += $(TRACE_LIBS)
