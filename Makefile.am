# One make for the whole tree. Each folder's local.mk lists what it builds.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include $(GMP_CFLAGS) $(INIH_CFLAGS) $(NETTLE_CFLAGS) \
  -DSIRE_LIB_DIR='"$(libdir)"' -DSIRE_INCLUDE_DIR='"$(includedir)"' \
  -DSIRE_PLUGIN_DIR='"$(pkglibdir)"' -DSIRE_DATA_DIR='"$(pkgdatadir)"'
AM_CFLAGS = -std=c11 $(WARNINGS) -fvisibility=hidden -fno-strict-aliasing \
  -fno-semantic-interposition -fno-plt

bin_PROGRAMS =
lib_LTLIBRARIES = libsire.la
libsire_la_SOURCES =
PLUGINS =
INSTALL_LOCAL =
UNINSTALL_LOCAL =
noinst_LTLIBRARIES =
BUILT_SOURCES =
CLEANFILES =
DISTCLEANFILES = source-tree
EXTRA_DIST = build.sh .clang-format .clang-tidy

sireincludedir = $(includedir)/sire
sireinclude_HEADERS = \
  include/sire/analyses.h include/sire/cfg.h include/sire/compiler.h include/sire/host.h \
  include/sire/instruments.h include/sire/ir.h include/sire/known.h include/sire/operations.h \
  include/sire/pass.h include/sire/pipeline.h include/sire/plan.h include/sire/plugin.h \
  include/sire/settings.h include/sire/source.h include/sire/support.h include/sire/system.h include/sire/operations.def \
  include/sire/profile.h include/sire/rules.h include/sire/reaver.def include/sire/target.h

include ir/local.mk
include src/local.mk
include passes/local.mk
include plugins/local.mk
include src/tools/local.mk
include data/local.mk
include docs/local.mk
include tests/local.mk

install-exec-local: $(INSTALL_LOCAL)
uninstall-local: $(UNINSTALL_LOCAL)
.PHONY: $(INSTALL_LOCAL) $(UNINSTALL_LOCAL)

lint: all
	$(AM_V_at)$(srcdir)/scripts/lint.sh -std=c11 $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) \
	  -DSIRE_RUNTIME_FLAGS='""'
.PHONY: lint

# The programs hold the installation's directories, so a new --prefix rebuilds what names them.
install-dirs: Makefile
	$(AM_V_at)echo '$(bindir) $(libdir) $(includedir) $(datadir)' >$@.new
	$(AM_V_at)if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
src/support/paths.lo: install-dirs
CLEANFILES += install-dirs
