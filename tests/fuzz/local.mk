# Only tests/fuzz/run.sh builds these: they need clang, and a library that is built for libFuzzer.
EXTRA_PROGRAMS = fuzz-pipeline fuzz-rex fuzz-seed fuzz-sir
CLEANFILES += $(EXTRA_PROGRAMS)
EXTRA_DIST += tests/fuzz/corpus tests/fuzz/run.sh

FUZZ_HARNESS = tests/fuzz/harness.c tests/fuzz/harness.h
FUZZ_LIBS = libsire.la
FUZZ_FLAGS = -fsanitize=fuzzer

fuzz_pipeline_SOURCES = tests/fuzz/pipeline.c $(FUZZ_HARNESS)
fuzz_pipeline_LDADD = $(FUZZ_LIBS)
fuzz_pipeline_LDFLAGS = $(FUZZ_FLAGS)
fuzz_rex_SOURCES = tests/fuzz/rex.c $(FUZZ_HARNESS)
fuzz_rex_LDADD = $(FUZZ_LIBS)
fuzz_rex_LDFLAGS = $(FUZZ_FLAGS)
fuzz_seed_SOURCES = tests/fuzz/seed.c $(FUZZ_HARNESS)
fuzz_seed_LDADD = $(FUZZ_LIBS)
fuzz_seed_LDFLAGS = $(FUZZ_FLAGS)
fuzz_sir_SOURCES = tests/fuzz/sir.c $(FUZZ_HARNESS)
fuzz_sir_LDADD = $(FUZZ_LIBS)
fuzz_sir_LDFLAGS = $(FUZZ_FLAGS)
