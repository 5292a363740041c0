# One make for the whole tree. Each folder's local.mk lists what it builds.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include $(GMP_CFLAGS) $(INIH_CFLAGS) \
  -DSIRE_BIN_DIR='"$(bindir)"' -DSIRE_LIB_DIR='"$(libdir)"' -DSIRE_INCLUDE_DIR='"$(includedir)"' \
  -DSIRE_PLUGIN_DIR='"$(pkglibdir)"' -DSIRE_DATA_DIR='"$(pkgdatadir)"' \
  -DSIRE_RUNTIME_FLAGS='"$(RUNTIME_FLAGS)"'
AM_CFLAGS = -std=c11 $(WARNINGS) -fvisibility=hidden -fno-strict-aliasing \
  -fno-semantic-interposition -fno-plt

# Plugins find libsire in the process that loads them.
PLUGIN_LDFLAGS = -module -avoid-version -shared

bin_PROGRAMS =
pkglib_LTLIBRARIES =
noinst_LTLIBRARIES =
BUILT_SOURCES =
CLEANFILES =
DISTCLEANFILES = source-tree
EXTRA_DIST = build.sh .clang-format .clang-tidy

sireincludedir = $(includedir)/sire
sireinclude_HEADERS = include/sire/host.h include/sire/ir.h include/sire/pass.h include/sire/plan.h \
  include/sire/plugin.h include/sire/source.h include/sire/support.h include/sire/system.h \
  include/sire/operations.h include/sire/operations.def

include ir/local.mk
include src/local.mk
include passes/local.mk
include plugins/local.mk
include src/tools/local.mk
include data/local.mk
include docs/local.mk
include tests/local.mk

lint: all
	$(AM_V_at)$(srcdir)/scripts/lint.sh -std=c11 $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS)
.PHONY: lint

# The programs hold the installation's directories, so a new --prefix rebuilds what names them.
install-dirs: Makefile
	$(AM_V_at)echo '$(bindir) $(libdir) $(includedir) $(datadir)' >$@.new
	$(AM_V_at)if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
src/manager/context.lo src/support/sources.lo src/support/paths.lo: install-dirs
CLEANFILES += install-dirs
