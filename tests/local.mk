# LLVM's tools often carry a version in their names, or lie outside PATH.
LLVM_BIN = $$($(srcdir)/scripts/find-llvm.sh bin)
LIT = $$($(srcdir)/scripts/find-llvm.sh lit)
LIT_ARGS =

check-ir: all
	$(PYTHON) "$(LIT)" -sv $(LIT_ARGS) -Dbuild='$(abs_builddir)' -Dllvm_bin="$(LLVM_BIN)" \
	  -Dcc='$(CC) $(CFLAGS)' $(srcdir)/tests/ir

PAGES =
check-docs: all
	$(PYTHON) $(srcdir)/tests/docs/run_examples.py --bin '$(abs_builddir)' $(PAGES)

check-local: check-ir check-docs
.PHONY: check-ir check-docs

EXTRA_DIST += scripts tests/ir tests/docs
clean-local:
	rm -rf tests/ir/Output tests/ir/*/Output tests/ir/tmp tests/ir/.lit_test_times.txt
