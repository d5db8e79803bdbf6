# SPDX-License-Identifier: GPL-2.0
# All but the recorder, which needs $(FAULTS_SRCS).
TRACE_SRCS := $(filter-out %/recorder.c %/sources.c,$(wildcard userspace/trace/*.c))
TRACE_LIBS := -lzstd -llzma -lz
CLI_SRCS += $(wildcard userspace/trace/*.c)
CLI_LIBS += $(TRACE_LIBS)
