# SPDX-License-Identifier: GPL-2.0
# Without sanitizers, for speed. The unit tests run the same code with them.
HOST_TESTS += $(O)/daemon/month

$(O)/daemon/month: $(call objects,$(wildcard selftests/daemon/month/*.c) \
		$(DECIDE_SRCS) $(BASE_SRCS) $(LIB_SRCS))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)
