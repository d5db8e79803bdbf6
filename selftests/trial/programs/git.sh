# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: git
# Clones a repository of 1000 files and 20 commits, and searches it.

prepare() {
	rm -rf /usr/share/perl /usr/lib/*/perl
	files origin 1000 12
	cd origin || exit
	git init -q
	for commit in $(seq 20); do
		for file in *"$((commit % 10))"; do
			echo "$commit" >>"$file"
		done
		git add .
		git -c user.name=trial -c user.email=trial@localhost commit -qm "$commit"
	done
	git gc -q
}

job() {
	git clone -q --no-local origin state/clone
	git -C state/clone grep -c "$((SEED % 10))a" >/dev/null
}
