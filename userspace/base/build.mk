# SPDX-License-Identifier: GPL-2.0
BASE_SRCS := $(wildcard userspace/base/*.c)
CLI_SRCS += $(BASE_SRCS)
