# SPDX-License-Identifier: GPL-2.0
# make install, install-dkms, uninstall, deb and image. See Documentation/install.rst.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
RST2MAN ?= rst2man

# pathmmd and DKMS look in these places whatever the prefix.
CONFIG_FILE := /etc/pathmm/pathmmd.conf
DKMS_DIR := /usr/src/pathmm-$(VERSION)

HEADERS := $(wildcard userspace/lib/pathmm*.h userspace/policy/pathmm*.h kmod/uapi/*.h)
EXAMPLES := $(wildcard examples/*.c examples/Makefile)
MAN_PAGES := $(patsubst Documentation/%.rst,$(O)/%,$(wildcard Documentation/man/*.rst))
MODULE_SOURCES := Kbuild $(filter-out %.mod.c,$(wildcard kmod/*.[ch] kmod/*/*.[ch]))

HOST_TESTS += $(wildcard selftests/install/host/*.sh)

.PHONY: man html install install-dkms uninstall deb image check-install

man: $(MAN_PAGES)

$(O)/man/%: Documentation/man/%.rst
	@command -v $(RST2MAN) >/dev/null || { \
		echo '$(RST2MAN) is missing; run "apt-get install python3-docutils"'; exit 1; }
	@mkdir -p $(@D)
	$(RST2MAN) --strict $< $@

html:
	sphinx-build -q -W -b html Documentation $(O)/html

# $(call put,MODE,FILES,DIRECTORY)
put = install -D -m $(1) -t '$(DESTDIR)$(3)' $(2)

# $(call fill,TEMPLATE,FILE)
fill = sed $(foreach name,VERSION PREFIX SBINDIR LIBDIR INCLUDEDIR,-e 's|@$(name)@|$($(name))|g') \
	$(1) | install -D -m 644 /dev/stdin '$(DESTDIR)$(2)'

man_dir = $(DATADIR)/man/man$(subst .,,$(suffix $(1)))

install: all man
	$(call put,755,$(O)/pathmm,$(BINDIR))
	$(call put,755,$(O)/pathmmd,$(SBINDIR))
	$(call put,644,$(O)/libpathmm.a $(O)/$(LIB_SONAME),$(LIBDIR))
	ln -sf $(LIB_SONAME) '$(DESTDIR)$(LIBDIR)/libpathmm.so'
	$(call put,644,$(HEADERS),$(INCLUDEDIR))
	$(call fill,scripts/pathmm.pc.in,$(LIBDIR)/pkgconfig/pathmm.pc)
	$(call fill,userspace/daemon/pathmmd.service.in,$(UNITDIR)/pathmmd.service)
	$(call fill,scripts/completion.sh,$(DATADIR)/bash-completion/completions/pathmm)
	ln -sf pathmm '$(DESTDIR)$(DATADIR)/bash-completion/completions/pathmmd'
	$(call put,644,$(EXAMPLES),$(DATADIR)/doc/pathmm/examples)
	$(foreach page,$(MAN_PAGES),$(call put,644,$(page),$(call man_dir,$(page))) &&) true
	[ -e '$(DESTDIR)$(CONFIG_FILE)' ] || \
		install -D -m 644 userspace/daemon/pathmmd.conf '$(DESTDIR)$(CONFIG_FILE)'
	[ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || ldconfig

install-dkms:
	@for file in $(MODULE_SOURCES); do \
		install -D -m 644 $$file '$(DESTDIR)$(DKMS_DIR)'/$$file || exit; done
	$(call fill,scripts/dkms.conf.in,$(DKMS_DIR)/dkms.conf)

# The configuration stays.
uninstall:
	rm -f '$(DESTDIR)$(BINDIR)/pathmm' '$(DESTDIR)$(SBINDIR)/pathmmd' \
		'$(DESTDIR)$(UNITDIR)/pathmmd.service' \
		'$(DESTDIR)$(LIBDIR)'/libpathmm.a '$(DESTDIR)$(LIBDIR)'/libpathmm.so \
		'$(DESTDIR)$(LIBDIR)/$(LIB_SONAME)' '$(DESTDIR)$(LIBDIR)/pkgconfig/pathmm.pc' \
		$(foreach name,pathmm pathmmd,'$(DESTDIR)$(DATADIR)/bash-completion/completions/$(name)') \
		$(foreach file,$(HEADERS),'$(DESTDIR)$(INCLUDEDIR)/$(notdir $(file))') \
		$(foreach page,$(MAN_PAGES),'$(DESTDIR)$(call man_dir,$(page))/$(notdir $(page))')
	rm -rf '$(DESTDIR)$(DATADIR)/doc/pathmm'
	[ ! -d '$(DESTDIR)$(DKMS_DIR)' ] || rm -r '$(DESTDIR)$(DKMS_DIR)'

deb:
	@O=$(O) scripts/deb $(VERSION)

IMAGE ?= localhost/pathmm:$(VERSION)

image: deb
	@scripts/image $(O)/pathmm-image.tar '$(IMAGE)' $(O)/deb/pathmm_$(VERSION)_*.deb $(MODULES)

check-install:
	@O=$(O) selftests/install/run
