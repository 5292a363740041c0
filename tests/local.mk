# docs/testing.md describes each kind of test.
include tests/fuzz/local.mk

check-local: check-unit check-ir check-conformance check-docs
.PHONY: check-unit check-ir check-conformance check-docs

if HAVE_CHECK
check_PROGRAMS = unit-tests
unit_tests_SOURCES = tests/unit/collector.c tests/unit/evaluator.c tests/unit/hashes.c \
  tests/unit/helpers.c tests/unit/jets.c tests/unit/main.c tests/unit/random_laws.c \
  tests/unit/reducer.c tests/unit/reducer.h tests/unit/support.c tests/unit/trees.c \
  tests/unit/unit.h tests/unit/values.c
unit_tests_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS)
unit_tests_LDADD = libsire.la $(CHECK_LIBS) $(GMP_LIBS)

check-unit: all unit-tests$(EXEEXT)
	$(AM_V_at)LSAN_OPTIONS=detect_leaks=0 ./unit-tests .libs $(srcdir)/data
else
check-unit:
	@echo "error: the unit tests need Check; install it, and run configure again" >&2; exit 1
endif

# LLVM's tools often carry a version in their names, or lie outside PATH.
LIT_ARGS =
check-ir: all
	$(AM_V_at)lit=$$($(srcdir)/scripts/find-llvm.sh lit) && \
	  bin=$$($(srcdir)/scripts/find-llvm.sh bin) && \
	  $(PYTHON) "$$lit" -sv $(LIT_ARGS) -Dbuild='$(abs_builddir)' -Dllvm_bin="$$bin" \
	    -Dcc='$(CC) $(CFLAGS)' $(srcdir)/tests/ir

SEEDS = 40
check-conformance: all
	$(AM_V_at)$(PYTHON) $(srcdir)/tests/conformance/run.py --bin '$(abs_builddir)' --seeds $(SEEDS)

PAGES =
check-docs: all
	$(AM_V_at)$(PYTHON) $(srcdir)/tests/docs/run_examples.py --bin '$(abs_builddir)' $(PAGES)

EXTRA_DIST += scripts tests/bench tests/conformance tests/docs tests/ir
clean-local:
	rm -rf tests/ir/Output tests/ir/*/Output tests/ir/tmp tests/ir/.lit_test_times.txt
