# SPDX-License-Identifier: GPL-2.0
# "make lint FILES=..." and "make format FILES=..." take only those files.
# A build.mk may add to:
#
#   LINT_TARGETS  further targets of a whole "make lint"
#   LINT_CFLAGS   what its sources need, beyond BASE_CFLAGS, to be parsed
.PHONY: lint format

# After "all", which generates headers.
lint: export USER_CFLAGS = $(BASE_CFLAGS) $(LINT_CFLAGS)
lint: all $(if $(FILES),,$(LINT_TARGETS))
	@scripts/check-layers
	@O=$(O) scripts/lint $(FILES)

format:
	clang-format -i $(or $(filter %.c %.h,$(FILES)),$$(git ls-files '*.[ch]'))
