pkglib_LTLIBRARIES += inline.la ingest.la refcount.la lift.la codegen.la

inline_la_SOURCES = passes/inline/inline.h passes/inline/inline.c passes/inline/expand.c \
  passes/inline/finish.c
ingest_la_SOURCES = passes/ingest.c
refcount_la_SOURCES = passes/refcount.c
lift_la_SOURCES = passes/lift.c
codegen_la_SOURCES = passes/codegen.c

inline_la_LDFLAGS = $(PLUGIN_LDFLAGS)
ingest_la_LDFLAGS = $(PLUGIN_LDFLAGS)
refcount_la_LDFLAGS = $(PLUGIN_LDFLAGS)
lift_la_LDFLAGS = $(PLUGIN_LDFLAGS)
codegen_la_LDFLAGS = $(PLUGIN_LDFLAGS)
