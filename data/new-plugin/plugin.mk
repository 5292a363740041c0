# make                builds @NAME@.so from every .c file here
# make check          runs the RUN lines of every .sir file here
# make update-checks  rewrites their CHECK lines from what the passes do now

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g -Wall -Wextra
# LLVM's tools often carry a version in their names, or lie outside PATH.
FILECHECK ?= $(firstword $(shell command -v FileCheck) \
  $(wildcard /usr/bin/FileCheck-* /usr/lib/llvm-*/bin/FileCheck /usr/lib*/llvm*/bin/FileCheck))

SHELL = bash
SIRE = PKG_CONFIG_PATH="$$PKG_CONFIG_PATH:@PKGCONFIG_DIR@" $(PKG_CONFIG) sire
SIRE_PATH = PATH="$$($(SIRE) --variable=bindir):$$PATH"
TESTS = $(wildcard *.sir)

@NAME@.so: $(wildcard *.c *.h)
	@$(SIRE) --exists --print-errors
	$(CC) -std=c11 -shared -fPIC -fvisibility=hidden $$($(SIRE) --cflags) $(CPPFLAGS) $(CFLAGS) \
	  $(filter %.c,$^) -o $@ $(LDFLAGS) $$($(SIRE) --libs)

check: $(TESTS:%=check-%)

$(TESTS:%=check-%): check-%: % @NAME@.so
	@test -n '$(FILECHECK)' || { echo "error: install LLVM's FileCheck, or set FILECHECK"; exit 1; }
	@grep -q '^; RUN:' $< || { echo 'error: $< has no RUN line'; exit 1; }
	@set -eo pipefail; $(SIRE_PATH); FileCheck() { command '$(FILECHECK)' "$$@"; }; \
	  not() { if "$$@"; then return 1; fi; }; scratch=$$(mktemp -d); trap 'rm -r "$$scratch"' EXIT; \
	  eval "$$(sed -n 's|%s|$<|g; s|%S|.|g; s|%t|"$$scratch"/t|g; s|%%|%|g; s|^; RUN:||p' $<)"
	@echo 'PASS: $<'

update-checks: @NAME@.so
	$(SIRE_PATH) sire-update-checks $(TESTS)

clean:
	rm -f @NAME@.so

.PHONY: check $(TESTS:%=check-%) update-checks clean
