# SPDX-License-Identifier: GPL-2.0
MADE_UP_SRCS := selftests/history/made_up.c $(HISTORY_SRCS)
HISTORY_UNITS := $(patsubst selftests/%.c,$(O)/%, \
	$(wildcard selftests/unit/history_*test.c))

$(HISTORY_UNITS): $(call sanitized,$(MADE_UP_SRCS))
$(HISTORY_UNITS): UNIT_LIBS += $(HISTORY_LIBS)
$(O)/unit/history_test: $(call sanitized,$(ESTIMATOR_SRCS))
$(O)/unit/history_advice_test: $(call sanitized,userspace/view/advice.c)

HOST_TESTS += $(wildcard selftests/history/host/*.sh)
check-programs: $(O)/mkhistory

$(O)/mkhistory: $(call objects,selftests/history/mkhistory.c $(MADE_UP_SRCS) \
		$(BASE_SRCS) $(LIB_SRCS))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(HISTORY_LIBS) $(LIB_LIBS)
