# SPDX-License-Identifier: GPL-2.0
.PHONY: demo
demo:
	@O=$(O) scripts/demo --kernel $(or $(KERNEL),6.12) $(VM_FLAGS)
