# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += $(filter-out %/mock.sh,$(wildcard selftests/compat/host/*.sh))

# The tests see only what a user does: the files that "make install" gives.
.PHONY: compat-root
compat-root: all man
	rm -rf $(O)/compat
	$(MAKE) -s install DESTDIR=$(O)/compat PREFIX=/usr

check-programs: compat-root
