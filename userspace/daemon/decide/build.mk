# SPDX-License-Identifier: GPL-2.0
# With libpathmm, these are all that deciding needs.
DECIDE_SRCS := $(wildcard userspace/daemon/decide/*.c) $(ALLOCATE_SRCS) \
	$(HISTORY_PURE_SRCS)

$(O)/unit/daemon_model_test $(O)/unit/daemon_decide_test: \
	$(call sanitized,$(DECIDE_SRCS))
