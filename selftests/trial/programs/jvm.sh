# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: libh2-java openjdk-21-jre-headless postgresql-17
# The H2 database, which caches 40,000 rows in a pinned heap. Half of them are read.
export PATH="$PATH:/usr/lib/postgresql/17/bin" PGUSER=sa PGPASSWORD=sa PGDATABASE=shop
JAVA=$(echo /usr/lib/jvm/java-21-*/bin/java)

prepare() {
	"$JAVA" -Xshare:dump >/dev/null
	"$JAVA" -cp /usr/share/java/h2.jar org.h2.tools.Shell -user sa -password sa -url \
		'jdbc:h2:/srv/state/shop;MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE' -sql "
		create table items(id int primary key, body varbinary) as
			select \"X\", secure_rand(1000) from system_range(1, 40000);
		set cache_size 65536; shutdown compact" >/dev/null
	rm -rf /usr/lib/*/libLLVM* /usr/lib/*/libz3* /usr/lib/postgresql/17/lib /usr/share/i18n \
		/usr/share/perl /usr/lib/*/perl
	cat >work.sql <<-'END'
		\set first random(1, 20000)
		select sum(octet_length(body)) from items where id between :first and :first + 200;
	END
}

# With the optimising compiler, an emulated run would be over before it had warmed up.
serve() {
	exec "$JAVA" -Xms192m -Xmx192m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 \
		-cp /usr/share/java/h2.jar org.h2.tools.Server -pg -pgPort "$PORT" -baseDir /srv/state
}

load() {
	transact --file work.sql
}
