bin_PROGRAMS += sire-gen sire-reduce
sire_gen_SOURCES = tools/gen/forms.c tools/gen/forms.h tools/gen/generate.c tools/gen/generate.h \
  tools/gen/main.c
sire_gen_LDADD = libcommon.la libsire.la
sire_reduce_SOURCES = tools/reduce/cut_pipeline.c tools/reduce/cut_program.c tools/reduce/cuts.h \
  tools/reduce/main.c tools/reduce/oracle.c tools/reduce/oracle.h tools/reduce/search.c \
  tools/reduce/search.h
sire_reduce_LDADD = libcommon.la libsire.la

bin_SCRIPTS = sire-update-checks
sire-update-checks: tools/update_checks.py Makefile
	$(AM_V_GEN)sed 's/[@]PACKAGE_VERSION[@]/$(PACKAGE_VERSION)/' $(srcdir)/tools/update_checks.py >$@.new
	$(AM_V_at)chmod +x $@.new && mv $@.new $@
CLEANFILES += sire-update-checks
EXTRA_DIST += tools/update_checks.py
