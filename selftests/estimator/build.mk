# SPDX-License-Identifier: GPL-2.0
# Without sanitizers, for its speed; unit/bounds_test runs the same code with them.
ESTIMATOR_SRCS := $(addprefix selftests/estimator/,process.c samples.c machine.c)
HOST_TESTS += $(O)/simulate-sizing
bench: $(O)/simulate-sizing

$(O)/simulate-sizing: $(call objects,selftests/estimator/simulate.c \
		selftests/estimator/workloads.c $(ESTIMATOR_SRCS) $(CORE_SRCS) $(LIB_SRCS))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

$(O)/unit/bounds_test: $(call sanitized,$(ESTIMATOR_SRCS))
