# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += $(wildcard selftests/pager/host/*.sh)
GUEST_FILES += $(O)/pager/faulty_policy.so $(O)/pager/hinter $(O)/pager/drop_runs

$(O)/pager/%.so: selftests/pager/%.c userspace/policy/pathmm_policy.h
	@mkdir -p $(@D)
	$(CC) $(EXAMPLE_CFLAGS) $(CFLAGS) -shared -fPIC -o $@ $<

$(O)/pager/hinter: selftests/pager/hinter.c $(O)/libpathmm.a
	@mkdir -p $(@D)
	$(CC) $(EXAMPLE_CFLAGS) $(CFLAGS) -o $@ $^ $(LIB_LIBS)

$(O)/pager/drop_runs: $(call objects,selftests/pager/drop_runs.c \
		userspace/evict/dropper.c userspace/base/support.c)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -o $@ $^

pager_unit = $(call sanitized,$(POLICY_SRCS) $(1:%=userspace/%.c))

$(O)/unit/pager_ledger_test: $(call pager_unit,pager/ledger)
$(O)/unit/daemon_paging_test: $(call sanitized,$(POLICY_SRCS) $(DECIDE_SRCS))
$(O)/unit/pager_fetcher_test: $(call pager_unit,pager/fetcher)
$(O)/unit/pager_model_test: $(call pager_unit,pager/model pager/hint_book \
	pager/menu trace/space trace/maps)
