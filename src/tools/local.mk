noinst_LTLIBRARIES += libcommon.la
libcommon_la_SOURCES = \
  src/tools/common/flags.c src/tools/common/flags.h src/tools/common/reproducer.c \
  src/tools/common/reproducer.h src/tools/common/settings.c src/tools/common/settings.h src/tools/common/startup.c src/tools/common/startup.h

bin_PROGRAMS += sire-gen sire-reduce
sire_gen_SOURCES = src/tools/gen/forms.c src/tools/gen/forms.h src/tools/gen/generate.c src/tools/gen/generate.h \
  src/tools/gen/main.c
sire_gen_LDADD = libcommon.la libsire.la
sire_reduce_SOURCES = src/tools/reduce/cut_pipeline.c src/tools/reduce/cut_program.c src/tools/reduce/cuts.h \
  src/tools/reduce/main.c src/tools/reduce/oracle.c src/tools/reduce/oracle.h src/tools/reduce/search.c \
  src/tools/reduce/search.h
sire_reduce_LDADD = libcommon.la libsire.la

bin_PROGRAMS += sire-compare
sire_compare_SOURCES = src/tools/compare/compare.h src/tools/compare/files.c src/tools/compare/main.c \
  src/tools/compare/measure.c src/tools/compare/table.c src/tools/compare/workload.c
sire_compare_LDADD = libcommon.la libsire.la -lm

bin_SCRIPTS = sire-update-checks
sire-update-checks: src/tools/update_checks.py Makefile
	$(AM_V_GEN)sed 's/[@]PACKAGE_VERSION[@]/$(PACKAGE_VERSION)/' $(srcdir)/src/tools/update_checks.py >$@.new
	$(AM_V_at)chmod +x $@.new && mv $@.new $@
CLEANFILES += sire-update-checks
EXTRA_DIST += src/tools/update_checks.py
