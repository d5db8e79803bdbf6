# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: binutils libssl-dev libsqlite3-dev
# GNU ld makes one object of OpenSSL's and SQLite's static libraries.

prepare() {
	cp /usr/lib/*/libcrypto.a /usr/lib/*/libssl.a /usr/lib/*/libsqlite3.a .
}

job() {
	ld -r -o state/all.o --whole-archive libcrypto.a libssl.a libsqlite3.a
	ld -shared -o state/all.so --whole-archive libcrypto.a libssl.a
}
