# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += selftests/vm/frame_test.sh selftests/vm/apt_test.sh

.PHONY: vm
vm:
	@O=$(O) selftests/vm/run --kernel $(or $(KERNEL),newest) $(VM_FLAGS)
