# SPDX-License-Identifier: GPL-2.0
CLI_SRCS += $(wildcard userspace/view/*.c)
CLI_LIBS += -ljson-c
