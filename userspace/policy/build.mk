# SPDX-License-Identifier: GPL-2.0
POLICY_SRCS := $(wildcard userspace/policy/*.c)
CLI_SRCS += $(POLICY_SRCS)
CLI_LIBS += -ldl
