# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Shared by the scripts that run on the host.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pathmm
build=${O:-build}
[[ $build = /* ]] || build=$top/$build
PATH=$PATH:/usr/sbin:/sbin
# What "run" says, and "repeat" and "check" look for.
stale_text_verdict="QEMU seems to have run stale kernel text"

say() {
	echo "${0##*/}: $*" >&2
}

# 125 is unlikely to be the status of a guest's command.
die() {
	say "$@"
	exit 125
}

# need PROGRAM PACKAGE
need() {
	command -v "$1" >/dev/null ||
		die "$1 is missing; run \"apt-get install $2\""
}

# A make of our own: the job server of one that called us is out of reach.
submake() {
	env -u MAKEFLAGS -u MAKELEVEL make -s --no-print-directory "$@"
}
