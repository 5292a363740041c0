noinst_LTLIBRARIES += libplan.la
libplan_la_SOURCES = ir/plan/blake3.c ir/plan/blake3.h ir/plan/blocks.h ir/plan/calls.c ir/plan/calls.h ir/plan/code.c \
  ir/plan/collect.c ir/plan/compile.c ir/plan/data.c ir/plan/data.h ir/plan/failure.c \
  ir/plan/format.c ir/plan/hash.c ir/plan/hash.h ir/plan/heap.c ir/plan/heap.h \
  ir/plan/jets/bars.c ir/plan/jets/comparisons.c ir/plan/jets/control.c ir/plan/jets/encodings.c \
  ir/plan/jets/hashes.c ir/plan/jets/jet.h ir/plan/jets/match.c ir/plan/jets/nats.c \
  ir/plan/jets/rows.c ir/plan/jets/sets.c ir/plan/jets/tabs.c ir/plan/jets/words.c \
  ir/plan/machine.c ir/plan/machine.h ir/plan/nat.c ir/plan/nat.h ir/plan/native.c \
  ir/plan/native.h ir/plan/node.c ir/plan/node.h ir/plan/object.h ir/plan/order.c ir/plan/roots.c \
  ir/plan/seed.h ir/plan/seed_load.c ir/plan/seed_save.c ir/plan/stack.c ir/plan/value.c \
  ir/plan/unshared.c ir/plan/unshared.h ir/support/address_space.h ir/support/descriptors.c ir/support/map.c ir/support/memory.c ir/support/sanitizer.h ir/support/scalars.c \
  ir/support/suggest.c ir/support/text.c
libplan_la_LIBADD = $(GMP_LIBS)

lib_LTLIBRARIES = libsire.la
libsire_la_SOURCES = ir/context.h ir/host/analyses.c ir/host/checks.c ir/host/evaluation.c ir/host/plugin_file.c \
  ir/host/context.c ir/host/frozen.c \
  ir/host/host.h ir/host/options.c ir/host/plugins.c ir/host/run.c ir/host/services.c \
  ir/host/values.c ir/text/actions.c ir/text/cfg_actions.c ir/text/cfg_print.c ir/text/errors.c ir/text/items.c ir/text/outline.c \
  ir/text/layout.c ir/text/print.c ir/text/printer.h ir/text/reader.h ir/text/resolve.c \
  ir/text/scopes.c ir/text/sharing.c ir/text/sharing.h ir/text/tokens.c ir/tree/build.c \
  ir/tree/cfg/build.c ir/tree/cfg/cfg.h ir/tree/cfg/flow.c ir/tree/cfg/types.c \
  ir/tree/cfg/verify.c ir/tree/program.c ir/tree/report.c ir/tree/sources.c ir/tree/verify.c \
  ir/tree/verify.h ir/tree/verify_counts.c ir/tree/walk.c ir/tree/walk.h ir/tree/words.c
libsire_la_SOURCES += ir/support/dependencies.c ir/support/interrupts.c ir/support/interrupts.h \
  ir/support/outputs.c ir/support/process.c
libsire_la_SOURCES += ir/text/lexer.c ir/text/parser.c ir/text/parser.h
libsire_la_LIBADD = libplan.la
libsire_la_LDFLAGS = -version-info 2:0:1 -Wl,-Bsymbolic-functions

BUILT_SOURCES += ir/text/parser.h
EXTRA_DIST += ir/text/lexer.l ir/text/parser.y
MAINTAINERCLEANFILES = ir/text/lexer.c ir/text/parser.c ir/text/parser.h

ir/text/lexer.c: ir/text/lexer.l
	$(AM_V_GEN)$(MKDIR_P) ir/text && $(FLEX) -o $@ $(srcdir)/ir/text/lexer.l

ir/text/parser.c: ir/text/parser.y
	$(AM_V_GEN)$(MKDIR_P) ir/text && $(BISON) --header -o $@ $(srcdir)/ir/text/parser.y

ir/text/parser.h: ir/text/parser.c ;

sireinclude_HEADERS += include/sire/cfg.h

# Compiled programs include these headers, and link the runtime from libtool's own archive.
runtimedir = $(pkgdatadir)/runtime
runtime_HEADERS = ir/plan/heap.h ir/plan/machine.h ir/plan/nat.h ir/plan/native.h ir/plan/object.h

install-exec-local: libplan.la
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)'
	$(INSTALL_DATA) .libs/libplan.a '$(DESTDIR)$(pkglibdir)/libplan.a'

uninstall-local:
	rm -f '$(DESTDIR)$(pkglibdir)/libplan.a'
