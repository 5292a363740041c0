EXTRA_DIST += LICENSE debian docs

man_MANS = sire-compare.1 sire-gen.1 sire-opt.1 sire-reduce.1 sire-update-checks.1 sire-opt.ini.5
CLEANFILES += $(man_MANS)

# Each page takes its flags from its program's -help, so that they are written only once.
MAKE_PAGE = awk -v version='$(PACKAGE_VERSION)' -v docdir='$(docdir)' -v data='$(pkgdatadir)' \
  -f $(srcdir)/docs/man/fill.awk $(srcdir)/docs/man/$@.in >$@.new && mv $@.new $@
$(man_MANS): docs/man/fill.awk install-dirs
sire-compare.1: docs/man/sire-compare.1.in sire-compare$(EXEEXT)
	$(AM_V_GEN)$(MAKE_PAGE)
sire-gen.1: docs/man/sire-gen.1.in sire-gen$(EXEEXT)
	$(AM_V_GEN)$(MAKE_PAGE)
sire-opt.1: docs/man/sire-opt.1.in sire-opt$(EXEEXT)
	$(AM_V_GEN)$(MAKE_PAGE)
sire-reduce.1: docs/man/sire-reduce.1.in sire-reduce$(EXEEXT)
	$(AM_V_GEN)$(MAKE_PAGE)
sire-update-checks.1: docs/man/sire-update-checks.1.in
	$(AM_V_GEN)$(MAKE_PAGE)
sire-opt.ini.5: docs/man/sire-opt.ini.5.in
	$(AM_V_GEN)$(MAKE_PAGE)

# The manual keeps its layout, so that its links hold.
MANUAL = $$(cd $(srcdir) && find . -type f \( -path ./README.md -o -path ./LICENSE \
  -o -path './docs/*' ! -path './docs/man/*' ! -name local.mk \) -print)
install-data-local: install-manual
uninstall-local: uninstall-manual
install-manual:
	for file in $(MANUAL); do \
	  $(MKDIR_P) "$(DESTDIR)$(docdir)/$${file%/*}" && \
	  $(INSTALL_DATA) "$(srcdir)/$$file" "$(DESTDIR)$(docdir)/$$file" || exit; \
	done
uninstall-manual:
	for file in $(MANUAL); do rm -f "$(DESTDIR)$(docdir)/$$file"; done
.PHONY: install-manual uninstall-manual
