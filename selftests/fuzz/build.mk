# SPDX-License-Identifier: GPL-2.0
# Each NAME_fuzz.c is a libFuzzer target, which starts from seeds/NAME.
FUZZ_CC ?= clang
FUZZ_FLAGS := $(SANITIZE) -fsanitize=fuzzer
FUZZERS := $(patsubst selftests/fuzz/%_fuzz.c,$(O)/fuzz/%,$(wildcard selftests/fuzz/*_fuzz.c))
fuzzed = $(patsubst %.c,$(O)/fuzz/obj/%.o,$(1))

HOST_TESTS += selftests/fuzz/run.sh
check-programs: $(FUZZERS)

$(O)/fuzz/obj/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(BASE_CFLAGS) -w $(FUZZ_FLAGS) -MMD -c -o $@ $<

# An archive, so that each target takes only what it calls.
$(O)/fuzz/parsers.a: $(call fuzzed,$(CORE_SRCS) $(BASE_SRCS) $(LIB_SRCS) \
		$(POLICY_SRCS) $(TRACE_SRCS) $(NODE_SRCS) userspace/cluster/reply.c \
		$(addprefix userspace/daemon/,config/config.c config/config_file.c log.c) \
		$(addprefix userspace/pager/,hint_book.c menu.c))
	rm -f $@
	$(AR) rcs $@ $^

$(FUZZERS): $(O)/fuzz/%: $(O)/fuzz/obj/selftests/fuzz/%_fuzz.o $(O)/fuzz/parsers.a
	$(FUZZ_CC) $(FUZZ_FLAGS) -o $@ $^ -Wl,--as-needed -linih -ljson-c $(TRACE_LIBS) $(LIB_LIBS)

.PHONY: fuzz
fuzz: $(FUZZERS)
	@O=$(O) FUZZ_SECONDS=$(or $(FUZZ_SECONDS),60) selftests/fuzz/run.sh

-include $(shell find $(O)/fuzz -name '*.d' 2>/dev/null)
