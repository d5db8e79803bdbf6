# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += $(addprefix selftests/fleet/host/,pods.sh recommend.sh)
