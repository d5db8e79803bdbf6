#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Three of the trial's jobs start cold under the limits that "pathmm run" gives them. The
# steady clock counts instructions, so their slowdowns do not depend on the host.
# guest: --service trial --cpus 1 --memory 2G --disk 1G
# timeout: 600
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/trial/lib.sh
. "$(dirname "$0")/lib.sh"
require_module
require_swap
[ -d /opt/trial ] || ktap_skip_all "it replaces the disk, so it runs only in a guest of its own"

# runs_well FILE RULE SWAP THOUSANDTHS
runs_well() {
	run_under "$1" "$(advised "$2" "$3")" && holds "$4"
}

is_sized() {
	install_kit "/opt/trial/$1.img" && ask_pathmm "$2" && run_freely
}

for case in sqlite,none xz,none sort,swap; do
	job=${case%,*} swap=${case#*,}
	check "$job is sized" is_sized "$job" "$swap"
	check "it loses at most 5% and 3 points under the soft limit" runs_well memory.high soft5 "$swap" 80
	check "and 1% and 3 points under the hard one" runs_well memory.max hard "$swap" 40
done
ktap_finish
