#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make install, into a directory, and what a developer then does with it.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../../lib.sh"
root="$tmp/a root"
prefix=$root/opt/p

run_make() {
	env -u MAKEFLAGS -u MAKELEVEL make -s O="${O:-build}" DESTDIR="$root" PREFIX=/opt/p "$@"
}

outside_prefix() {
	(cd "$root" && find . ! -type d ! -path './opt/p/*')
}

flags() {
	PKG_CONFIG_SYSROOT_DIR=$tmp/link PKG_CONFIG_PATH=$tmp/link/opt/p/lib/pkgconfig \
		pkg-config "$@" pathmm
}

library_links() {
	cat >"$tmp/user.c" <<-'END'
		#include <pathmm.h>
		int main(void) { uint64_t n; return pathmm_parse_size("2K", &n) || n != 2048; }
	END
	# shellcheck disable=SC2046
	cc -Wall -Werror -o "$tmp/user" "$tmp/user.c" $(flags --cflags --libs) &&
		LD_LIBRARY_PATH=$prefix/lib "$tmp/user"
}

headers_stand_alone() {
	for header in "$prefix"/include/*.h; do
		cc -Wall -Wextra -Werror -fsyntax-only -I "$prefix/include" "$header" || return
	done
}

configuration_is_kept() {
	echo mine >"$root/etc/pathmm/pathmmd.conf" && run_make install &&
		equal "$(cat "$root/etc/pathmm/pathmmd.conf")" mine
}

options_are_documented() {
	local command option status=0

	for command in attach mrc run top doctor; do
		for option in $(completions pathmm "$command" -- | grep -vE 'help|usage|version'); do
			grep -qF -- "${option//-/\\-}" "$prefix/share/man/man1/pathmm.1" && continue
			echo "it lacks $command $option"
			status=1
		done
	done
	return "$status"
}

# completions WORD...: for the last of them.
completions() (
	# shellcheck source=/dev/null
	. "$prefix/share/bash-completion/completions/$1"
	PATH=$prefix/bin:$prefix/sbin:$PATH COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
	PATHMM_CGROUP_ROOT=$tmp/cgroups _pathmm "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	printf '%s\n' "${COMPREPLY[@]}"
)

ln -s "$root" "$tmp/link"
mkdir -p "$tmp/cgroups/db.slice/a b"
check "make install works" run_make install
check "only the configuration lies outside the prefix" \
	equal "$(outside_prefix)" ./etc/pathmm/pathmmd.conf
check "the unit starts the installed daemon" \
	grep -q '^ExecStart=/opt/p/sbin/pathmmd' "$prefix/lib/systemd/system/pathmmd.service"
check "a program links by pkg-config" library_links
check "each header compiles by itself" headers_stand_alone
check "pathmm.1 names every option" options_are_documented
check "commands are completed" equal "$(completions pathmm doc)" doctor
check "options are" equal "$(completions pathmmd --bud)" --budget
check "cgroups are, quoted" equal "$(completions pathmm mrc db.slice/)" 'db.slice/a\ b/'
check "a second install keeps the configuration" configuration_is_kept
check "make install-dkms works" run_make install-dkms
check "it copies every source of the module" \
	diff -r -x '.*' -x '*.o' -x '*.o.d' kmod "$root"/usr/src/pathmm-*/kmod
check "make uninstall works" run_make uninstall
check "it leaves only the configuration" \
	equal "$(find "$root" ! -type d)" "$root/etc/pathmm/pathmmd.conf"
ktap_finish
