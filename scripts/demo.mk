# SPDX-License-Identifier: GPL-2.0
.PHONY: demo
demo:
	@O=$(O) scripts/demo --kernel $(or $(KERNEL),newest) $(VM_FLAGS)
