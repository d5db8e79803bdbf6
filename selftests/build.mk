# SPDX-License-Identifier: GPL-2.0
# Included last, when HOST_TESTS and GUEST_FILES are complete.
.PHONY: guest-files-x86_64 guest-files-arm64

guest-files-x86_64: $(GUEST_FILES)
	@echo $^

guest-files-arm64: $(ARM64_GUEST_FILES)
	@echo $^

.PHONY: check-packages check-programs check check-all bench

check-packages:
	@scripts/install-packages build guest check

check-programs: all $(O)/san/pathmm $(HOST_TESTS) $(GUEST_FILES)

check: check-packages
	@$(MAKE) --no-print-directory check-programs
	@O=$(O) selftests/vm/check $(HOST_TESTS)

check-all:
	@$(MAKE) --no-print-directory check KERNELS="newest 6.12 6.1 arm64"

bench: all $(GUEST_FILES)
	@O=$(O) selftests/vm/bench $(BENCH)
