# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: make gcc libc6-dev libstb-dev
# Compiles six C libraries, four at a time.

prepare() {
	rm -f /usr/libexec/gcc/*/*/lto* /usr/bin/*lto-dump* /usr/lib/*/lib*san.so* /usr/lib/gcc/*/*/lib*san*
	for library in image_write rect_pack perlin dxt sprintf ds; do
		echo "#define STB_$(echo $library | tr '[:lower:]' '[:upper:]')_IMPLEMENTATION" >$library.c
		printf '#include <%s.h>\n' string stdlib "stb/stb_$library" >>$library.c
	done
	# shellcheck disable=SC2016
	printf '%s\n' 'all: $(patsubst %.c,state/%.o,$(wildcard *.c))' 'state/%.o: %.c; gcc -c -o $@ $<' >Makefile
}

job() {
	make -s -j4
}
