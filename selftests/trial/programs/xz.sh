# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: xz-utils
# Compresses 1 MiB at the default level, whose tables are far larger.

prepare() {
	text 30000 >lines
}

job() {
	tail -c +$((SEED % 10 * 100000 + 1)) lines | head -c 1M | xz >state/lines.xz
}
