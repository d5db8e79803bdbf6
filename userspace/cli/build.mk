# SPDX-License-Identifier: GPL-2.0
CLI_SRCS += $(wildcard userspace/cli/*.c)
