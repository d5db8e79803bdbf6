# SPDX-License-Identifier: GPL-2.0
SIM_SRCS := $(wildcard userspace/sim/*.c)
CLI_SRCS += $(SIM_SRCS)
CLI_LIBS += -lm
