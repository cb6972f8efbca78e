# Builds and installs the C library, for systems that use ELF:
#
#     make -C capi install PREFIX=/opt/simval
#
# PROFILE is cargo's. LIBRARIES names a folder that already holds libsimval.a, and then cargo is not run.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
PROFILE ?= release
CARGO ?= cargo
CARGO_TARGET_DIR ?= ../target

VERSION := $(shell sed -n 's/^.define SIMVAL_VERSION "\(.*\)"/\1/p' include/simval.h)
# The interface only grows, so this number changes only if a release ever breaks it.
SONAME := libsimval.so.0
SHARED := libsimval.so.$(VERSION)
SYSTEM_LIBS := -lpthread -ldl -lm

BUILT := $(or $(LIBRARIES),$(CARGO_TARGET_DIR)/$(PROFILE:dev=debug))
LIB := $(DESTDIR)$(LIBDIR)
# The package files name the folders, so a relative one would mean nothing there.
absolute = $(if $(filter /%,$(firstword $(1))),$(1),$(error $(1) must be an absolute path))
FILL = sed -e 's|@PREFIX@|$(call absolute,$(PREFIX))|' -e 's|@LIBDIR@|$(call absolute,$(LIBDIR))|' \
	-e 's|@INCLUDEDIR@|$(call absolute,$(INCLUDEDIR))|' -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' \
	-e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|'

.PHONY: all install uninstall

all:
ifndef LIBRARIES
	$(CARGO) build --package simval-capi --profile $(PROFILE) --target-dir "$(CARGO_TARGET_DIR)"
endif

# Cargo's own libsimval.so has no soname, so that programs can use it where it lies. This one is linked from the archive.
# `install -C` leaves an unchanged file alone, and so spares its users a rebuild.
install: all
	stage=$$(mktemp -d) && trap 'rm -rf "$$stage"' EXIT && \
	$(CC) -shared $(LDFLAGS) -o "$$stage/$(SHARED)" -Wl,-soname,$(SONAME),--version-script=package/exports.map \
		-Wl,--gc-sections,--no-undefined,--whole-archive "$(BUILT)/libsimval.a" -Wl,--no-whole-archive $(SYSTEM_LIBS) && \
	for name in simval.pc simvalConfig.cmake simvalConfigVersion.cmake; do \
		$(FILL) package/$$name.in >"$$stage/$$name" || exit; \
	done && \
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(LIB)/pkgconfig" "$(LIB)/cmake/simval" && \
	install -C -m 644 include/simval.h "$(DESTDIR)$(INCLUDEDIR)" && \
	install -C -m 644 "$(BUILT)/libsimval.a" "$(LIB)" && \
	install -C -m 755 "$$stage/$(SHARED)" "$(LIB)" && \
	install -C -m 644 "$$stage/simval.pc" "$(LIB)/pkgconfig" && \
	install -C -m 644 "$$stage"/*.cmake "$(LIB)/cmake/simval"
	ln -sf $(SHARED) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/libsimval.so"

uninstall:
	rm -f "$(DESTDIR)$(INCLUDEDIR)/simval.h" "$(LIB)/pkgconfig/simval.pc"
	rm -f "$(LIB)/libsimval.a" "$(LIB)/libsimval.so" "$(LIB)/$(SONAME)" "$(LIB)/$(SHARED)"
	rm -rf "$(LIB)/cmake/simval"
