#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --service postgresql --cpus 1
# timeout: 600
# The main job: a warm PostgreSQL under pgbench is attached, its curve is read,
# and pathmmd drives its limit.
# shellcheck source=selftests/lib.sh disable=SC2317
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/../daemon/lib.sh"
require_module
require_swap
PATH=$PATH:/opt/postgresql/bin
require_program pathmm pathmmd su postgres initdb pgbench psql
grep -q ' /mnt ' /proc/mounts || ktap_skip_all "needs a disk at /mnt"

export PGDATA=/mnt/postgresql PGHOST=/tmp PGUSER=nobody PGDATABASE=postgres
PATIENCE=200 POLL=1
# Of 200,000 accounts, so many are ever asked for.
BUSY=40000

as_server() {
	cgroup_run "$PARENT/db" su nobody -s /bin/sh -c "PATH=$PATH; $*"
}

sql() {
	psql -XAtc "$1"
}

start_server() {
	install -d -o nobody "$PGDATA" && as_server initdb --no-sync --locale C >/dev/null ||
		return
	as_server exec postgres -k /tmp -c listen_addresses= -c shared_buffers=2MB -c fsync=off \
		-c autovacuum=off -c jit=off -c wal_level=minimal -c max_wal_senders=0 2>"$tmp/server" &
	wait_until 120 sql "select 1" >/dev/null || ! cat "$tmp/server"
}

fill() {
	pgbench --initialize --init-steps dtgp --scale 2 --quiet && sql checkpoint && sync
}

start_clients() {
	printf '%s\n' "\\set aid random(1, $BUSY)" \
		'select abalance from pgbench_accounts where aid = :aid' >"$tmp/script"
	cgroup_start clients pgbench --no-vacuum --protocol prepared --file "$tmp/script" \
		--client 2 --rate 600 --time 9999 --exit-on-abort --progress 1 \
		>/dev/null 2>"$tmp/progress"
	at_exit "cgroup_kill clients"
	clients=$!
}

# Not by asking the server: each new connection would use memory that no client does.
transactions() {
	awk '$1 == "progress:" { sum += ($2 - last) * $4; last = $2 }
		END { printf "%d\n", sum }' "$tmp/progress"
}

has_committed() {
	within "$(transactions)" "$1" 1e18
}

# The size from which nine in ten of the misses in the file cache are gone.
cache_needs() {
	within "$(awk '!/^#/ { all = all ? all : $4 }
		all > 2000 && $4 < all / 10 { print $1; exit }' "$(debugfs_dir "$PARENT/db")/mrc")" "$@"
}

# Over 2000 transactions, by the kernel's count. While the limit falls, the
# kernel also takes some pages that are in use.
reads_back_little() {
	pages=$(refaults db) committed=$(transactions)
	until has_committed $((committed + 2000)) >/dev/null; do
		kill -0 "$clients" || return
		sleep 1
	done
	within $(($(refaults db) - pages)) 0 100 && limit_within db 0 "$most_mib"
}

cgroup_create "$PARENT" && cgroup_create "$PARENT/db" && cgroup_create clients || exit
at_exit "cgroup_kill $PARENT/db; rm -rf $PGDATA"
check "PostgreSQL starts" start_server
check "pgbench fills it" fill
busy=$(($(sql "select pg_total_relation_size('pgbench_accounts')") * BUSY / 200000))
start_clients
check "it is warm" eventually has_committed 3000
check "it holds far more than the $((busy / MIB)) MiB of rows in use" usage_within db 60 400

# Its programs are cached by another cgroup, and count all the same.
programs=$(sed 's|.*|/proc/&/status|' "$CGROUP_ROOT/$PARENT/db/cgroup.procs" | xargs cat |
	awk '/^Rss(File|Shmem):/ { kib += $2 } /^Threads:/ { most = kib > most ? kib : most; kib = 0 }
		END { print most * 1024 }')
most_mib=$(((busy + programs) / MIB + 28))

check "it is attached" pathmm attach "$PARENT/db"
warm_up 15
check "its curve falls where those rows fit" \
	throughout 5 cache_needs $((busy * 3 / 4)) $((busy + 8 * MIB))
daemon_start --goal rightsize --horizon 5s "$PARENT/db"
check "pathmmd limits it" eventually has_limit db
warm_up 10
check "to little more than those rows" \
	steadily 3 limit_within db $((busy / MIB)) "$most_mib"
check "the kernel takes the rest" steadily 3 usage_within db 0 "$most_mib"
check "it reads back less than a page in twenty transactions" reads_back_little
check "no client has failed" kill -0 "$clients"
check "nothing is killed" equal "$(counter db memory.events oom_kill)" 0
check "pathmmd stops cleanly" daemon_stop
check "and lifts the limit" limit_is db max
ktap_finish
