# SPDX-License-Identifier: GPL-2.0
# The pure part needs only the library, and suits a simulation.
HISTORY_PURE_SRCS := $(addprefix userspace/history/, \
	history.c ladder.c question.c reading.c)
HISTORY_SRCS := $(wildcard userspace/history/*.c)
HISTORY_LIBS := -lsqlite3 -ljson-c -lz

CLI_SRCS += $(HISTORY_SRCS)
CLI_LIBS += $(HISTORY_LIBS)
