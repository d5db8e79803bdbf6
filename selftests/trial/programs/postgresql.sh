# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: postgresql-17
# Each transaction sums 400 of 300,000 rows and updates one. It uses the first 200,000.
export PATH="$PATH:/usr/lib/postgresql/17/bin" PGDATA=/srv/state/data PGDATABASE=postgres

prepare() {
	initdb --no-sync --locale C --wal-segsize 4 >/dev/null
	printf '%s\n' "port = $PORT" "unix_socket_directories = ''" >>"$PGDATA/postgresql.conf"
	pg_ctl start --silent --log /dev/null
	pgbench --host 127.0.0.1 --port "$PORT" --initialize --scale 3 --quiet 2>/dev/null
	pg_ctl stop --silent
	pg_resetwal "$PGDATA" >/dev/null
	rm -rf /usr/lib/*/libLLVM* /usr/lib/*/libz3* /usr/lib/postgresql/17/lib/bitcode /usr/share/i18n
	cat >work.sql <<-'END'
		\set first random(1, 200000)
		select sum(abalance) from pgbench_accounts where aid between :first and :first + 400;
		update pgbench_accounts set abalance = abalance + 1 where aid = :first;
	END
}

serve() {
	exec postgres
}

load() {
	retry pg_isready --host 127.0.0.1 --port "$PORT"
	transact --client 2 --protocol prepared --file work.sql
}
