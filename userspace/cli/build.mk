# SPDX-License-Identifier: GPL-2.0
CLI_SRCS += $(wildcard userspace/cli/*.c userspace/cli/*/*.c)
CLI_LIBS += -ljson-c -lncursesw -ltinfo -lsystemd

HOST_TESTS += $(wildcard selftests/cli/host/*.sh)
GUEST_FILES += $(O)/pathmm
