# SPDX-License-Identifier: GPL-2.0
$(O)/sim/zipf: selftests/sim/zipf.c
	@mkdir -p $(@D)
	$(CC) $(BASE_CFLAGS) $(CFLAGS) -o $@ $<

HOST_TESTS += $(wildcard selftests/sim/*_test.sh)

SIM_UNIT_TESTS := $(patsubst selftests/%.c,$(O)/%, \
	$(wildcard selftests/unit/sim_*_test.c))
$(SIM_UNIT_TESTS): $(call sanitized,$(POLICY_SRCS) $(TRACE_SRCS) $(SIM_SRCS) \
	$(wildcard userspace/allocate/*.c))
$(SIM_UNIT_TESTS): UNIT_LIBS += $(TRACE_LIBS) -ldl -lm
