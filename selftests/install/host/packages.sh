#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What a newcomer's machine is asked to install, and who signs the packages.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../../lib.sh"

# stand_in PROGRAM SHELL_TEXT
stand_in() {
	printf '#!/bin/sh\n%s\n' "$2" >"$tmp/bin/$1"
	chmod +x "$tmp/bin/$1"
}

# on DISTRIBUTION LIST...: with a compiler that finds no header.
on() {
	echo "ID=$1" >"$tmp/os-release"
	shift
	: >"$tmp/asked"
	PATH=$tmp/bin:$PATH CC=false OS_RELEASE=$tmp/os-release scripts/install-packages "$@"
}

# maintainer VARIABLE=VALUE...: as the package's builder would find it.
maintainer() {
	env -u DEBFULLNAME -u DEBEMAIL PATH="$tmp/bin:$PATH" O="$tmp/build" \
		GIT_CONFIG_COUNT=2 GIT_CONFIG_KEY_0=user.name GIT_CONFIG_VALUE_0="From Git" \
		GIT_CONFIG_KEY_1=user.email GIT_CONFIG_VALUE_1=git@example.org "$@" scripts/deb 1
}

mkdir "$tmp/bin"
stand_in apt-get "echo \"\$*\" >>'$tmp/asked'"
stand_in sudo 'exec "$@"'
stand_in dpkg-checkbuilddeps true
stand_in dpkg-parsechangelog 'echo 1'
stand_in dpkg-buildpackage "sed -n 's/^Maintainer: //p; s/^ -- \(.*\)  .*/\1/p' debian/c* | uniq; : >../a.deb"

check "Debian gets what is missing" on debian build
check "and nothing that is there" exits 0 'install .* libbpf-dev libc6-dev libcurl4-gnutls-dev libdw-dev libinih' \
	cat "$tmp/asked"
check "another distribution is told what it lacks" exits 1 'libjson-c-dev +<json-c/json.h>' on fedora build
check "and nothing is installed there" test ! -s "$tmp/asked"
check "it goes on once all is there" on fedora guest

check "the maintainer comes from git" equal "$(maintainer | head -n 1)" "From Git <git@example.org>"
check "or first from Debian's variables, as text" equal \
	"$(maintainer DEBFULLNAME='A & B/C' DEBEMAIL=a@example.org | sed '$d')" "A & B/C <a@example.org>"
check "one of which may hold both" exits 0 '^Both <b@example.org>$' maintainer DEBEMAIL='Both <b@example.org>'
check "without any, the cure is named" exits 125 'set DEBFULLNAME and DEBEMAIL' maintainer GIT_CONFIG_VALUE_1=
ktap_finish
