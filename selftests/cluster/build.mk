# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += $(wildcard selftests/cluster/host/*.sh)

.PHONY: check-cluster
check-cluster:
	@O=$(O) selftests/cluster/run
