# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += selftests/security/host/limits.sh
