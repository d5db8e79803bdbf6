# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: tar
# Archives 125 MiB, and waits until that is on the disk.

prepare() {
	files tree 500 256
}

job() {
	tar -cf state/tree.tar tree
	sync state/tree.tar
}
