bin_PROGRAMS += sire-gen
sire_gen_SOURCES = tools/gen/forms.c tools/gen/forms.h tools/gen/generate.c tools/gen/generate.h \
  tools/gen/main.c
sire_gen_LDADD = libcommon.la libsire.la
