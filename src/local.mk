# The runtime is a library of its own too, since compiled programs link it.
noinst_LTLIBRARIES += libplan.la
libplan_la_SOURCES = \
  src/runtime/eval/calls.c src/runtime/eval/calls.h src/runtime/eval/code.c \
  src/runtime/eval/choices.c src/runtime/eval/compiler.h src/runtime/eval/parts.c \
  src/runtime/eval/terms.c \
  src/runtime/eval/compile.c src/runtime/eval/failure.c src/runtime/eval/machine.c \
  src/runtime/eval/liveness.h src/runtime/eval/machine.h src/runtime/eval/node.c src/runtime/eval/node.h \
  src/runtime/formats/blake3.c src/runtime/formats/blake3.h src/runtime/formats/format.c \
  src/runtime/formats/hash.c src/runtime/formats/hash.h src/runtime/formats/seed.h \
  src/runtime/formats/seed_load.c src/runtime/formats/seed_save.c src/runtime/formats/unshared.c \
  src/runtime/formats/unshared.h src/runtime/heap/blocks.h src/runtime/heap/collect.c \
  src/runtime/heap/heap.c src/runtime/heap/heap.h src/runtime/heap/roots.c \
  src/runtime/heap/wiping.c src/runtime/heap/wiping.h \
  src/runtime/heap/stack.c src/runtime/jets/bars.c src/runtime/jets/comparisons.c \
  src/runtime/jets/control.c src/runtime/jets/encodings.c src/runtime/jets/match.c \
  src/runtime/jets/nats.c src/runtime/jets/primitives.c src/runtime/jets/rows.c \
  src/runtime/jets/sets.c src/runtime/jets/tabs.c src/runtime/jets/words.c src/runtime/modes.h \
  src/runtime/native.c src/runtime/native.h src/runtime/operations.c src/runtime/operations.h \
  src/runtime/values/data.c src/runtime/values/data.h src/runtime/values/nat.c \
  src/runtime/values/nat.h src/runtime/values/object.h src/runtime/values/order.c \
  src/runtime/values/value.c src/support/address_space.h src/support/descriptors.c \
  src/support/map.c src/support/memory.c src/support/sanitizer.h src/support/scalars.c \
  src/support/suggest.c src/support/text.c
libplan_la_SOURCES += src/runtime/formats/image.c src/runtime/formats/image.h src/runtime/modes.h \
  src/runtime/pallas.c src/runtime/target.h src/runtime/targets.c \
  src/runtime/reaver/calls.c src/runtime/reaver/characters.c src/runtime/reaver/control.c src/runtime/reaver/description.c \
  src/runtime/reaver/document.c src/runtime/reaver/document.h src/runtime/reaver/effects.c \
  src/runtime/reaver/layout.c src/runtime/reaver/nats.c src/runtime/reaver/reaver.h \
  src/runtime/reaver/rows.c src/runtime/reaver/snapshot.c
libplan_la_SOURCES += src/runtime/eval/jet_nodes.c src/runtime/eval/operands.h
libplan_la_SOURCES += src/runtime/eval/suspended.c src/runtime/eval/suspended.h src/runtime/native_calls.c \
  src/runtime/eval/recall.c src/runtime/eval/recall.h
libplan_la_SOURCES += src/runtime/values/tables.c src/runtime/values/tables.h \
  src/runtime/values/tree.c src/runtime/values/tree.h
libplan_la_SOURCES += src/runtime/eval/meter.c src/runtime/eval/meter.h src/runtime/eval/routine.c \
  src/runtime/eval/routine.h src/runtime/heap/measure.c src/runtime/values/digest.c
libplan_la_LIBADD = $(GMP_LIBS) $(NETTLE_LIBS)

libsire_la_SOURCES += \
  src/instruments/diff.c src/instruments/diff.h src/instruments/filter.c \
  src/instruments/instruments.c src/instruments/instruments.h src/instruments/measures.c \
  src/instruments/report.c src/instruments/snapshot.c src/instruments/verify_exec.c \
  src/manager/analyses.c src/manager/checks.c src/manager/context.c src/manager/dump.c \
  src/manager/evaluation.c \
  src/manager/frozen.c src/manager/host.h src/manager/known.c src/manager/options.c \
  src/manager/outputs.c src/manager/pipeline.h src/manager/pipeline_plan.c \
  src/manager/pipeline_run.c src/manager/pipeline_text.c src/manager/plugin_file.c \
  src/manager/plugins.c src/manager/run.c src/manager/services.c src/manager/settings.h \
  src/manager/settings_read.c src/manager/settings_use.c src/manager/values.c \
  src/manager/watchers.c src/readers/input.c src/readers/readers.h src/readers/sire/bindings.c \
  src/readers/sire/commands.c src/readers/sire/decode.c src/readers/sire/errors.c \
  src/readers/sire/expressions.c src/readers/sire/macros.c src/readers/sire/modules.c \
  src/readers/sire/places.c \
  src/readers/sire/recovery.c src/readers/sire/rex.c src/readers/sire/rex.h \
  src/readers/sire/rex_block.c src/readers/sire/rex_line.c src/readers/sire/rex_line.h \
  src/readers/sire/sire_reader.h src/readers/sire/state.h src/readers/skips.c \
  src/support/context.h src/support/dependencies.c src/support/huge_pages.c src/support/limits.c \
  src/support/interrupts.c \
  src/support/interrupts.h src/support/outputs.c src/support/paths.c src/support/process.c \
  src/support/report.c src/support/sources.c src/support/words.c
libsire_la_SOURCES += src/manager/procedures.c src/support/folders.c \
  src/readers/assembly/assembly.h src/readers/assembly/expand.c src/readers/assembly/files.c \
  src/readers/assembly/forms.c src/readers/assembly/laws.c src/readers/assembly/scope.c
libsire_la_SOURCES += src/manager/known_data.c src/manager/skipping.c
libsire_la_SOURCES += src/manager/effects.c src/rules/apply.c src/rules/check.c src/rules/index.c \
  src/rules/load.c src/rules/match.c src/rules/names.c src/rules/rules.h src/rules/view.c
libsire_la_SOURCES += src/instruments/profile/counts.c src/instruments/profile/formats.c \
  src/instruments/profile/functions.c \
  src/instruments/profile/profile.c src/instruments/profile/profile.h src/instruments/profile/roots.c \
  src/readers/repl.c src/instruments/verify_space.c src/instruments/verify_exec.h
libsire_la_LIBADD = libplan.la $(INIH_LIBS)
libsire_la_LDFLAGS = -version-info 2:0:1 -Wl,-Bsymbolic-functions

bin_PROGRAMS += sire-opt
sire_opt_SOURCES = \
  src/driver/compile.c src/driver/driver.h src/driver/expectations.c src/driver/faults.c \
  src/driver/files.c src/driver/highlight.c src/driver/listing.c \
  src/driver/main.c src/driver/new_plugin.c src/driver/options.c src/driver/options.h \
  src/driver/progress.c src/driver/line_editor.h src/driver/repl.c src/driver/repl.h \
  src/driver/repl_input.c
sire_opt_LDADD = libcommon.la libsire.la

.libs/line-editor.module: src/driver/line_editor.c src/driver/line_editor.h Makefile | libsire.la
	$(AM_V_CCLD)$(PLUGIN_COMPILE) $(EDIT_CFLAGS) -shared $(LDFLAGS) -o $@ $< $(EDIT_LIBS)
MODULE_FILES = .libs/line-editor.module
EXTRA_DIST += src/driver/line_editor.c

# Compiled programs include these headers, and link the runtime from libtool's own archive.
runtimedir = $(pkgdatadir)/runtime
runtime_HEADERS = src/runtime/native.h
runtime_evaldir = $(runtimedir)/eval
runtime_eval_HEADERS = src/runtime/eval/machine.h src/runtime/eval/suspended.h
runtime_heapdir = $(runtimedir)/heap
runtime_heap_HEADERS = src/runtime/heap/heap.h src/runtime/heap/wiping.h
runtime_valuesdir = $(runtimedir)/values
runtime_values_HEADERS = src/runtime/values/nat.h src/runtime/values/object.h

INSTALL_LOCAL += install-runtime
install-runtime: libplan.la
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)'
	$(INSTALL_DATA) .libs/libplan.a '$(DESTDIR)$(pkglibdir)/libplan.a'

UNINSTALL_LOCAL += uninstall-runtime
uninstall-runtime:
	rm -f '$(DESTDIR)$(pkglibdir)/libplan.a'
