# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: sqlite3
# Looks 30,000 rows up at random in half of a table of 60 MiB, and then updates some.

prepare() {
	sqlite3 state/shop.db "create table items(id integer primary key, price, body);
		insert into items select value, value % 1000, randomblob(900) from generate_series(1, 60000)"
}

job() {
	sqlite3 state/shop.db "select sum(price) from generate_series(1, 30000) cross join items
		on id = 1 + (value * value * 7919 + value * $SEED) % 1000003 % 30000;
		update items set price = price + 1 where id % 20 = $SEED % 20 and id < 30000" >/dev/null
}
