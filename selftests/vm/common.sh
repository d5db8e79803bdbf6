# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Shared by the scripts that run on the host.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pathmm
build=${O:-build}
[[ $build = /* ]] || build=$top/$build
PATH=$PATH:/usr/sbin:/sbin

say() {
	echo "${0##*/}: $*" >&2
}

# 125 is unlikely to be the status of a guest's command.
die() {
	say "$@"
	exit 125
}

# quote WORD: as any shell reads it back.
quote() {
	printf "'%s'" "${1//\'/\'\\\'\'}"
}

# need PROGRAM PACKAGE
need() {
	command -v "$1" >/dev/null ||
		die "$1 is missing; install the package that Debian calls $2"
}

# triplet x86_64|arm64
triplet() {
	echo "${1/arm64/aarch64}-linux-gnu"
}

# A make of our own: the job server of one that called us is out of reach.
submake() {
	env -u MAKEFLAGS -u MAKELEVEL make -s --no-print-directory "$@"
}
