# docs/testing.md describes each kind of test.
include tests/fuzz/local.mk

# FILTER is read from the environment, so that no shell sees its text.
SEEDS = 40
RUN_TESTS = $(PYTHON) $(srcdir)/tests/run.py --build '$(abs_builddir)' --cc '$(CC) $(CFLAGS)' \
  --seeds $(SEEDS) --filter "$$FILTER" $(TEST_FLAGS)

if HAVE_CHECK
check_PROGRAMS += unit-tests
unit_tests_SOURCES = tests/unit/collector.c tests/unit/evaluator.c tests/unit/hashes.c \
  tests/unit/helpers.c tests/unit/jets.c tests/unit/jet_cases.c tests/unit/main.c \
  tests/unit/nats.c tests/unit/notation.c tests/unit/notation.h tests/unit/random_laws.c \
  tests/unit/reducer.c tests/unit/reducer.h tests/unit/support.c tests/unit/trees.c \
  tests/unit/tables.c tests/unit/unit.h tests/unit/values.c
unit_tests_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS)
unit_tests_LDADD = libsire.la $(CHECK_LIBS) $(GMP_LIBS)

check-local: $(check_PROGRAMS)
	$(AM_V_at)$(RUN_TESTS)
else
check-local:
	@echo "error: the unit tests need Check; install it, and run configure again" >&2; exit 1
endif

installcheck-local:
	$(AM_V_at)$(RUN_TESTS) --installed '$(bindir)'

EXTRA_DIST += scripts tests/bench tests/conformance tests/docs tests/ir tests/jets \
  tests/reaver tests/run.py
clean-local:
	rm -rf tests/ir/Output tests/ir/*/Output tests/ir/tmp tests/ir/.lit_test_times.txt
