noinst_LTLIBRARIES += libplan.la
libplan_la_SOURCES = src/runtime/formats/blake3.c src/runtime/formats/blake3.h src/runtime/heap/blocks.h src/runtime/eval/calls.c src/runtime/eval/calls.h src/runtime/eval/code.c \
  src/runtime/heap/collect.c src/runtime/eval/compile.c src/runtime/values/data.c src/runtime/values/data.h src/runtime/eval/failure.c \
  src/runtime/formats/format.c src/runtime/formats/hash.c src/runtime/formats/hash.h src/runtime/heap/heap.c src/runtime/heap/heap.h \
  src/runtime/jets/bars.c src/runtime/jets/comparisons.c src/runtime/jets/control.c src/runtime/jets/encodings.c \
  src/runtime/jets/primitives.c src/runtime/operations.c src/runtime/operations.h src/runtime/jets/match.c src/runtime/jets/nats.c \
  src/runtime/jets/rows.c src/runtime/jets/sets.c src/runtime/jets/tabs.c src/runtime/jets/words.c \
  src/runtime/eval/machine.c src/runtime/eval/machine.h src/runtime/values/nat.c src/runtime/values/nat.h src/runtime/native.c \
  src/runtime/native.h src/runtime/eval/node.c src/runtime/eval/node.h src/runtime/values/object.h src/runtime/values/order.c src/runtime/heap/roots.c \
  src/runtime/formats/seed.h src/runtime/formats/seed_load.c src/runtime/formats/seed_save.c src/runtime/heap/stack.c src/runtime/values/value.c \
  src/runtime/formats/unshared.c src/runtime/formats/unshared.h src/support/address_space.h src/support/descriptors.c src/support/map.c src/support/memory.c src/support/sanitizer.h src/support/scalars.c \
  src/support/suggest.c src/support/text.c
libplan_la_LIBADD = $(GMP_LIBS)

lib_LTLIBRARIES = libsire.la
libsire_la_SOURCES = ir/context.h src/manager/analyses.c src/manager/checks.c src/manager/evaluation.c src/manager/plugin_file.c \
  src/manager/context.c src/manager/frozen.c \
  src/manager/host.h src/manager/options.c src/manager/plugins.c src/manager/run.c src/manager/services.c \
  src/manager/values.c ir/text/read/actions.c ir/text/read/cfg_actions.c ir/text/print/cfg_print.c ir/text/read/errors.c ir/text/read/items.c ir/text/read/outline.c \
  ir/text/print/layout.c ir/text/print/print.c ir/text/print/printer.h ir/text/read/reader.h ir/text/read/resolve.c \
  ir/text/print/scopes.c ir/text/print/sharing.c ir/text/print/sharing.h ir/text/read/tokens.c ir/tree/build.c \
  ir/cfg/build.c ir/cfg/cfg.h ir/cfg/flow.c ir/cfg/types.c \
  ir/cfg/verify.c ir/tree/program.c src/support/report.c src/support/sources.c ir/tree/verify.c \
  ir/tree/verify.h ir/tree/verify_counts.c ir/tree/walk.c ir/tree/walk.h src/support/words.c
libsire_la_SOURCES += src/support/dependencies.c src/support/interrupts.c src/support/interrupts.h \
  src/support/outputs.c src/support/process.c
libsire_la_SOURCES += ir/text/read/lexer.c ir/text/read/parser.c ir/text/read/parser.h
libsire_la_LIBADD = libplan.la
libsire_la_LDFLAGS = -version-info 2:0:1 -Wl,-Bsymbolic-functions

BUILT_SOURCES += ir/text/read/parser.h
EXTRA_DIST += ir/text/read/lexer.l ir/text/read/parser.y
MAINTAINERCLEANFILES = ir/text/read/lexer.c ir/text/read/parser.c ir/text/read/parser.h

ir/text/read/lexer.c: ir/text/read/lexer.l
	$(AM_V_GEN)$(MKDIR_P) ir/text/read && $(FLEX) -o $@ $(srcdir)/ir/text/read/lexer.l

ir/text/read/parser.c: ir/text/read/parser.y
	$(AM_V_GEN)$(MKDIR_P) ir/text/read && $(BISON) --header -o $@ $(srcdir)/ir/text/read/parser.y

ir/text/read/parser.h: ir/text/read/parser.c ;

sireinclude_HEADERS += include/sire/cfg.h

# Compiled programs include these headers, and link the runtime from libtool's own archive.
runtimedir = $(pkgdatadir)/runtime
runtime_HEADERS = src/runtime/native.h
runtime_evaldir = $(runtimedir)/eval
runtime_eval_HEADERS = src/runtime/eval/machine.h
runtime_heapdir = $(runtimedir)/heap
runtime_heap_HEADERS = src/runtime/heap/heap.h
runtime_valuesdir = $(runtimedir)/values
runtime_values_HEADERS = src/runtime/values/nat.h src/runtime/values/object.h

install-exec-local: libplan.la
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)'
	$(INSTALL_DATA) .libs/libplan.a '$(DESTDIR)$(pkglibdir)/libplan.a'

uninstall-local:
	rm -f '$(DESTDIR)$(pkglibdir)/libplan.a'
