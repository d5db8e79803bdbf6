# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion. Commands and options come from --help, so they never go stale.

# _pathmm_offer WORD...: those that begin with $cur.
_pathmm_offer() {
	local word

	for word; do
		[[ $word != "$cur"* ]] || COMPREPLY+=("$word")
	done
}

_pathmm_cgroups() {
	local root=${PATHMM_CGROUP_ROOT:-/sys/fs/cgroup} path

	[[ $cur != "$root"/* ]] || root=
	[[ $cur = /* ]] || root+=/
	while IFS= read -r path; do
		printf -v path %q "${path#"$root"}"
		COMPREPLY+=("$path/")
	done < <(compgen -d -- "$root$cur")
	compopt -o nospace +o default 2>/dev/null
}

# _pathmm_services COMMAND...: the first column of its table.
_pathmm_services() {
	local name

	while IFS=' ' read -r name _; do
		printf -v name %q "$name"
		_pathmm_offer "$name"
	done < <("$@" 2>/dev/null | sed '1d; /^ /d; /^$/,$d')
}

_pathmm() {
	local cur=$2 command=("$1") words

	COMPREPLY=()
	if [ "${1##*/}" = pathmm ] && [ "$COMP_CWORD" = 1 ]; then
		mapfile -t words < <("$1" --help | awk '/^  [a-z]/ { print $1 }')
		_pathmm_offer "${words[@]}" --help --version
		return
	fi
	[ "${1##*/}" = pathmmd ] || command+=("${COMP_WORDS[1]}")
	# What follows is another program's.
	[[ " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" -- "* ]] || return 0
	if [[ $cur = -* ]]; then
		mapfile -t words < <("${command[@]}" --help 2>/dev/null |
			sed -n 's/^  \(-., \|    \)\(--[a-z][a-z-]*\).*/\2/p')
		_pathmm_offer "${words[@]}"
	elif [[ ${COMP_WORDS[1]} = recommend && ! $3 =~ ^(--html|--history|=)$ ]]; then
		_pathmm_services "${command[@]}"
	elif [[ ! $3 =~ ^(-i|--input|-o|--output|--config|--policy|=)$ ]] &&
		"${command[@]}" --help 2>/dev/null | grep -q '^Usage:.*CGROUP'; then
		_pathmm_cgroups
	fi
	return 0
}

complete -o default -F _pathmm pathmm pathmmd
