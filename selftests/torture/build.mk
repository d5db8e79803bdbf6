# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += selftests/torture/host/refusals.sh

.PHONY: check-debug
check-debug:
	@O=$(O) selftests/torture/debug
