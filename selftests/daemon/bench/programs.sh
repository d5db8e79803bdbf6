# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154
# Tenants for the benchmarks. Each takes a name, and says how to count its work.

# work TENANT: how much it has done so far.
work() {
	# shellcheck source=/dev/null
	. "$tmp/$1.work"
}

# synthetic TENANT PAGETOUCH_OPTION...
synthetic() {
	tenant "$@"
	started "$1"
	echo "progress $1 | cut -d ' ' -f 2" >"$tmp/$1.work"
}

# redis TENANT MIB: a client outside the cgroup gets random 1 KiB values.
redis() {
	_socket=$tmp/$1.socket _keys=$(($2 * 930))
	cgroup_create "$PARENT/$1"
	cgroup_create "$PARENT-client"
	# Debian's server is this program under another name.
	ln -sf redis-check-rdb /usr/bin/redis-server
	cgroup_start "$PARENT/$1" redis-server --port 0 --unixsocket "$_socket" \
		--save '' >/dev/null
	wait_until 60 test -S "$_socket"
	redis-cli -s "$_socket" eval "for i = 0, $_keys do
		redis.call('set', string.format('key:%012d', i), string.rep('x', 1000))
	end" 0 >/dev/null
	cgroup_start "$PARENT-client" redis-benchmark -s "$_socket" -q -l -t get \
		-r $_keys -n 100000000 -c 2 -P 32 >/dev/null 2>&1
	echo "redis-cli -s $_socket info stats | grep ^keyspace_hits: | tr -cd 0-9" \
		>"$tmp/$1.work"
}

# by_lines TENANT SHELL_TEXT: each line that it prints is a unit of work.
by_lines() {
	: >"$tmp/$1.lines"
	cgroup_start "$PARENT/$1" sh -c "$2" >"$tmp/$1.lines"
	echo "wc -l <$tmp/$1.lines" >"$tmp/$1.work"
	wait_until 60 test -s "$tmp/$1.lines"
}

# scan TENANT MIB: checksums the same files over and over.
scan() {
	cgroup_create "$PARENT/$1"
	mkdir "/mnt/$1"
	cgroup_run "$PARENT/$1" sh -c \
		"dd if=/dev/zero bs=1M count=$2 2>/dev/null | /usr/bin/split -b 1M - /mnt/$1/"
	sync
	by_lines "$1" "while /usr/bin/md5sum /mnt/$1/*; do :; done"
}

# sqlite TENANT MIB: looks up random rows of 1 KiB in a file.
sqlite() {
	_rows=$(($2 * 1024))
	cgroup_create "$PARENT/$1"
	cgroup_run "$PARENT/$1" sqlite3 "/mnt/$1.db" "pragma journal_mode = off;
		create table t (id integer primary key, value);
		insert into t select value, zeroblob(1000) from generate_series(1, $_rows)" \
		>/dev/null
	sync
	by_lines "$1" "yes 'select count(t.value) from (select abs(random()) % $_rows
		as id from generate_series(1, 100) limit 100) cross join t using (id);' |
		sqlite3 /mnt/$1.db"
}
