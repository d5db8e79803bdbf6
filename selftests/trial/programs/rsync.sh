# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: rsync
# Copies 1000 files of 32 KiB, and then compares the copies by their contents.

prepare() {
	files tree 1000 32
}

job() {
	rsync -a tree state
	rsync -a --checksum tree state
}
