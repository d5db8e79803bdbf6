# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: redis-server redis-tools
# 16,000 values of 4000 bytes, of which half are read and written, during and after a BGSAVE.

benchmark() {
	redis-benchmark -p "$PORT" -c 2 -P 16 -d 4000 -q --seed "$SEED" "$@" >/dev/null
}

prepare() {
	(serve) &
	retry redis-cli -p "$PORT" ping
	benchmark -t set -r 16000 -n 200000
	redis-cli -p "$PORT" shutdown save
	wait
}

serve() {
	exec redis-server --port "$PORT" --dir /srv/state --save '' --rdbcompression no --loglevel warning
}

has_saved() {
	redis-cli -p "$PORT" info persistence | awk '/^rdb_bgsave_in_progress:0/ { n++ }
		/^rdb_last_bgsave_status:ok/ { n++ } END { exit n != 2 }'
}

load() {
	retry redis-cli -e -p "$PORT" bgsave
	benchmark -t set,get -r 8000 -n 16000
	retry has_saved
	echo 32000
}
