# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: coreutils
# Sorts 22 MiB of text.

prepare() {
	text 300000 >lines
}

job() {
	sort -o state/sorted lines
}
