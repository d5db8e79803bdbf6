#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: run_kselftest.sh [--list] [SUITE|TEST...] | --suites
#
# Runs kselftests on this machine, which should be one that you can afford to
# crash, and prints KTAP. A test is an executable SUITE/NAME.sh, or the path of
# any program that prints TAP. "# timeout: SECONDS" in a script replaces 300.
# PATHMM_SLOWNESS=N is for a kernel that checkers make N times slower: tests get
# so many times the time, and the sampler so many times the budget.
here=$(cd "$(dirname "$0")" && pwd)
SUITES="module cli daemon record pager report services trial compat torture security"

list_tests() {
	for name; do
		if [ -f "$name" ]; then
			echo "$name"
		elif [ -f "$here/$name" ]; then
			echo "$here/$name"
		elif [ -d "$here/$name" ]; then
			find "$here/$name" -maxdepth 1 -name '*.sh' -perm -100 | sort
		elif ! echo "$SUITES" | grep -qwF -- "$name"; then
			echo "${0##*/}: there is no test or suite \"$name\"; try --list" >&2
			return 2
		fi
	done
}

# Prints "passed failed skipped" for one test's output. A test that breaks its
# plan, or that fails without saying so, counts as a failure too.
tally() {
	awk -v status="$2" '
		/^1\.\.[0-9]+/ { planned += substr($1, 4); plans++ }
		/^(not )?ok( |$)/ {
			if (toupper($0) ~ /# SKIP/) skipped++
			else if ($1 == "ok") passed++
			else failed++
		}
		END {
			ran = passed + failed + skipped
			if (status == 4 && !failed) skipped += !skipped
			else if (status || !ran || !plans || planned != ran) failed += !failed
			print passed + 0, failed + 0, skipped + 0
		}' "$1"
}

oom_kills() {
	awk '$1 == "oom_kill" { count = $2 } END { print count + 0 }' /proc/vmstat
}

# watch_guest SECONDS: tells where everything stands then, unless it is ended first.
watch_guest() {
	[ -e /etc/vm/settings ] || return 0
	sleep "$1" &
	trap 'kill $!; exit' TERM
	wait
	"$here/standstill"
}

run_test() {
	limit=$(head -c 2000 "$1" | tr -d '\0' | sed -n 's/^# timeout: *\([0-9]*\).*/\1/p')
	limit=$((${limit:-300} * ${PATHMM_SLOWNESS:-1}))
	case $1 in */*) program=$1 ;; *) program=./$1 ;; esac
	began=$(date +%s) kills=$(oom_kills)
	watch_guest $((limit - 1)) &
	watcher=$!
	# Into a file: a process that the test left behind would hold a pipe open.
	CMOCKA_MESSAGE_OUTPUT=TAP timeout -k 30 "$limit" "$program" </dev/null >"$output" 2>&1
	status=$?
	kill $watcher 2>/dev/null
	wait $watcher 2>/dev/null
	awk '{ print "  " $0 }' "$output"
	echo "# status $status after $(($(date +%s) - began)) s of at most $limit"
	# A workload that died so would otherwise show only as a timeout.
	kills=$(($(oom_kills) - kills))
	[ $kills = 0 ] || echo "# OOM kills meanwhile: $kills"

	set -- "${1#"$here"/}" "$(tally "$output" $status)"
	read -r passed failed skipped <<-END
		$2
	END
	all_passed=$((all_passed + passed))
	all_failed=$((all_failed + failed))
	all_skipped=$((all_skipped + skipped))
	if [ "$failed" != 0 ]; then
		echo "not ok $number $1"
	elif [ "$passed" = 0 ]; then
		echo "ok $number $1 # SKIP"
	else
		echo "ok $number $1"
	fi
}

listing=
case ${1-} in
-l | --list) listing=yes && shift ;;
--suites) echo "$SUITES" && exit ;;
-h | --help) sed -n '3,/^[^#]/s/^# \{0,1\}//p' "$0" && exit ;;
esac
# shellcheck disable=SC2086
[ $# != 0 ] || set -- $SUITES
tests=$(list_tests "$@") || exit
if [ "$listing" ]; then
	echo "$tests"
	exit
fi

output=$(mktemp)
trap 'rm -f "$output"' EXIT
number=0 all_passed=0 all_failed=0 all_skipped=0
echo "KTAP version 1"
echo "1..$(echo "$tests" | grep -c .)"
IFS='
'
for test in $tests; do
	unset IFS
	number=$((number + 1))
	run_test "$test"
done
echo "# Totals: pass:$all_passed fail:$all_failed skip:$all_skipped"
[ $all_failed = 0 ]
