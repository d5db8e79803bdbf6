# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: mariadb-server sysbench sed grep findutils
# sysbench's mix of reads and writes, on 100,000 rows.

server() {
	mariadbd --no-defaults --datadir=/srv/state/data --socket=/tmp/socket --port="$PORT" \
		--bind-address=127.0.0.1 --skip-grant-tables --innodb-log-file-size=16M "$@"
}

client() {
	sysbench oltp_read_write --mysql-host=127.0.0.1 --mysql-port="$PORT" --mysql-db=test \
		--table-size=100000 --rand-type=uniform --rand-seed="$((SEED + 1))" "$@"
}

prepare() {
	mariadb-install-db --no-defaults --datadir=/srv/state/data --skip-name-resolve \
		--innodb-log-file-size=16M >/dev/null
	server --innodb-buffer-pool-dump-at-shutdown=0 2>/dev/null &
	retry mariadb --socket /tmp/socket --execute 'select 1'
	client prepare >/dev/null
	mariadb-admin --socket /tmp/socket shutdown
	wait
	rm -rf /usr/share/perl /usr/lib/*/perl /usr/bin/aria_* /usr/bin/myisam*
}

serve() {
	server
}

load() {
	client --time="$SPAN" run | awk '/transactions:/ { work = $2 } END { print work; exit !work }'
}
