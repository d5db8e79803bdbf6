# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: zstd
# Compresses 24 MiB with a window that spans it all.

prepare() {
	text 330000 >lines
}

job() {
	zstd -q -1 --long lines -o state/lines.zst
}
