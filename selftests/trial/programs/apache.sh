# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: apache2-bin libapache2-mod-php8.4 wrk
# 24 forked workers run a PHP page, which reads a file of 64 KiB and builds a longer text.

prepare() {
	files site 900 64
	cat >site/page.php <<-'END'
		<?php
		$text = file_get_contents("/srv/site/" . basename($_GET["page"]));
		echo strlen(str_repeat($text, 12)), " ", count(explode("\n", $text));
	END
	cat >apache.conf <<-END
		ServerRoot /usr/lib/apache2
		ServerName localhost
		LoadModule mpm_prefork_module modules/mod_mpm_prefork.so
		LoadModule authz_core_module modules/mod_authz_core.so
		LoadModule php_module modules/libphp8.4.so
		Listen 127.0.0.1:$PORT
		PidFile /srv/state/pid
		DefaultRuntimeDir /srv/state
		ErrorLog /srv/state/error.log
		DocumentRoot /srv/site
		SetHandler application/x-httpd-php
		KeepAlive Off
		StartServers 24
		MinSpareServers 24
		MaxSpareServers 24
		MaxRequestWorkers 24
	END
}

serve() {
	exec apache2 -f /srv/apache.conf -DFOREGROUND
}

load() {
	browse '/page.php?page=%05d' 900
}
