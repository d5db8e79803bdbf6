# SPDX-License-Identifier: GPL-2.0
# Included last, when HOST_TESTS and GUEST_FILES are complete.
.PHONY: guest-files-x86_64 guest-files-arm64

guest-files-x86_64: $(GUEST_FILES)
	@echo $^

guest-files-arm64: $(ARM64_GUEST_FILES)
	@echo $^

.PHONY: check-packages check-programs check bench

# Debian's npm would displace one from elsewhere. Without apt, it is up to you.
check-packages:
	@! command -v apt-get >/dev/null || { command -v npm >/dev/null || echo npm; } | \
		scripts/install-packages /dev/stdin \
		$(filter-out scripts/packages/bench-%,$(wildcard scripts/packages/*.txt))

check-programs: all $(O)/san/pathmm $(HOST_TESTS) $(GUEST_FILES)

check: check-packages
	@$(MAKE) --no-print-directory check-programs
	@O=$(O) selftests/vm/check $(HOST_TESTS)

bench: all $(GUEST_FILES)
	@O=$(O) selftests/vm/bench $(BENCH)
