# SPDX-License-Identifier: GPL-2.0
# Each NAME_test.c is a cmocka program, built with the core and the library
# under ASan and UBSan. One that needs more says so in its owner's build.mk:
#
#   $(O)/unit/NAME_test: $(call sanitized,userspace/sim/thing.c)
#   $(O)/unit/NAME_test: UNIT_LIBS += -lzstd
UNIT_TESTS := $(patsubst selftests/%.c,$(O)/%, \
	$(wildcard selftests/unit/*_test.c))
HOST_TESTS += $(UNIT_TESTS)

$(UNIT_TESTS): $(O)/unit/%: $(O)/san/selftests/unit/%.o \
		$(call sanitized,$(CORE_SRCS) $(BASE_SRCS) $(LIB_SRCS))
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(LDFLAGS) -o $@ $^ -lcmocka $(UNIT_LIBS) $(LIB_LIBS)
