noinst_LTLIBRARIES += libcommon.la libworkbench.la
libcommon_la_SOURCES = src/instruments/diff.c src/instruments/diff.h src/tools/common/flags.c src/tools/common/flags.h \
  src/support/paths.c src/support/paths.h src/tools/common/startup.c src/tools/common/startup.h \
  src/tools/common/reproducer.c src/tools/common/reproducer.h
libworkbench_la_SOURCES = plugins/outputs/emit-c/c.h plugins/outputs/emit-exe.c plugins/outputs/emit-c/program.c \
  plugins/outputs/emit-c/version.c plugins/outputs/emit-dot/tree.c plugins/outputs/emit-dot/blocks.c plugins/outputs/emit.c plugins/outputs/emit.h \
  plugins/outputs/highlight.c src/instruments/filter.c src/instruments/instruments.c \
  src/instruments/instruments.h src/instruments/measures.c src/instruments/report.c \
  src/instruments/snapshot.c src/instruments/verify_exec.c src/manager/pipeline.h \
  src/manager/pipeline_plan.c src/manager/pipeline_text.c src/manager/settings.c \
  src/manager/settings.h src/readers/sire/bindings.c src/readers/sire/commands.c src/readers/sire/decode.c \
  src/readers/sire/errors.c src/readers/sire/expressions.c src/readers/sire/macros.c src/readers/sire/modules.c \
  src/readers/sire/recovery.c src/readers/sire/rex.c src/readers/sire/rex.h src/readers/sire/rex_block.c src/readers/sire/rex_line.c \
  src/readers/sire/rex_line.h src/readers/sire/sire_reader.h src/readers/sire/state.h
libworkbench_la_LIBADD = $(INIH_LIBS)

bin_PROGRAMS += sire-opt
sire_opt_SOURCES = src/driver/compile.c src/driver/driver.h src/driver/expectations.c \
  src/driver/faults.c src/driver/files.c src/driver/huge_pages.c src/driver/input.c src/driver/listing.c \
  src/driver/main.c src/driver/new_plugin.c src/driver/options.c src/driver/options.h \
  src/manager/pipeline_run.c
sire_opt_LDADD = libworkbench.la libcommon.la libsire.la
