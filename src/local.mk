noinst_LTLIBRARIES += libcommon.la libworkbench.la
libcommon_la_SOURCES = src/common/diff.c src/common/diff.h src/common/flags.c src/common/flags.h \
  src/common/paths.c src/common/paths.h src/common/startup.c src/common/startup.h \
  src/common/reproducer.c src/common/reproducer.h
libworkbench_la_SOURCES = src/emit/c/c.h src/emit/c/executable.c src/emit/c/program.c \
  src/emit/c/version.c src/emit/dot.c src/emit/dot_blocks.c src/emit/emit.c src/emit/emit.h \
  src/emit/highlight.c src/instruments/filter.c src/instruments/instruments.c \
  src/instruments/instruments.h src/instruments/measures.c src/instruments/report.c \
  src/instruments/snapshot.c src/instruments/verify_exec.c src/manager/pipeline.h \
  src/manager/pipeline_plan.c src/manager/pipeline_text.c src/manager/settings.c \
  src/manager/settings.h src/source/bindings.c src/source/commands.c src/source/decode.c \
  src/source/errors.c src/source/expressions.c src/source/macros.c src/source/modules.c \
  src/source/recovery.c src/source/rex.c src/source/rex.h src/source/rex_block.c src/source/rex_line.c \
  src/source/rex_line.h src/source/sire_reader.h src/source/state.h
libworkbench_la_LIBADD = $(INIH_LIBS)

bin_PROGRAMS += sire-opt
sire_opt_SOURCES = src/driver/compile.c src/driver/driver.h src/driver/expectations.c \
  src/driver/faults.c src/driver/files.c src/driver/huge_pages.c src/driver/input.c src/driver/listing.c \
  src/driver/main.c src/driver/new_plugin.c src/driver/options.c src/driver/options.h \
  src/driver/pipeline_run.c
sire_opt_LDADD = libworkbench.la libcommon.la libsire.la
