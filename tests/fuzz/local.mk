# As `make check` builds them, these replay samples. tests/fuzz/run.sh links them with libFuzzer.
check_PROGRAMS = fuzz-pipeline fuzz-plan fuzz-rex fuzz-seed fuzz-settings fuzz-sir
EXTRA_DIST += tests/fuzz/corpus tests/fuzz/corpus.py tests/fuzz/run.sh

FUZZ_HARNESS = tests/fuzz/harness.c tests/fuzz/harness.h
fuzz_pipeline_SOURCES = tests/fuzz/pipeline.c $(FUZZ_HARNESS)
fuzz_pipeline_LDADD = libsire.la
fuzz_plan_SOURCES = tests/fuzz/plan.c $(FUZZ_HARNESS)
fuzz_plan_LDADD = libsire.la
fuzz_rex_SOURCES = tests/fuzz/rex.c $(FUZZ_HARNESS)
fuzz_rex_LDADD = libsire.la
fuzz_seed_SOURCES = tests/fuzz/seed.c $(FUZZ_HARNESS)
fuzz_seed_LDADD = libsire.la
fuzz_settings_SOURCES = tests/fuzz/settings.c $(FUZZ_HARNESS)
fuzz_settings_LDADD = libsire.la
fuzz_sir_SOURCES = tests/fuzz/sir.c $(FUZZ_HARNESS)
fuzz_sir_LDADD = libsire.la
