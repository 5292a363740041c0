dist_pkgdata_DATA = data/defaults.ini data/report.html data/std.sir

reaverdir = $(pkgdatadir)/reaver
dist_reaver_DATA = data/reaver/std.sir

rulesdir = $(pkgdatadir)/rules
dist_rules_DATA = data/rules/simplify.sir

templatedir = $(pkgdatadir)/new-plugin
dist_template_DATA = data/new-plugin/pass.c data/new-plugin/plugin.mk data/new-plugin/test.sir

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = sire.pc
noinst_DATA = sire-uninstalled.pc

textmatedir = $(pkgdatadir)/editors
dist_textmate_DATA = data/editors/sir.tmLanguage.json
vimsyntaxdir = $(datadir)/vim/vimfiles/syntax
dist_vimsyntax_DATA = data/editors/vim/syntax/sir.vim
vimdetectdir = $(datadir)/vim/vimfiles/ftdetect
dist_vimdetect_DATA = data/editors/vim/ftdetect/sir.vim

zshcompletiondir = $(datadir)/zsh/site-functions
dist_zshcompletion_DATA = data/completion/_sire-opt

# Bash looks a completion up by the name of the command, so each gets a copy.
bashcompletiondir = $(datadir)/bash-completion/completions
bashcompletion_DATA = completions/sire-opt completions/sire-gen completions/sire-reduce \
  completions/sire-update-checks
$(bashcompletion_DATA): data/completion/sire-opt.bash
	$(AM_V_GEN)$(MKDIR_P) completions && cat $(srcdir)/data/completion/sire-opt.bash >$@
CLEANFILES += $(bashcompletion_DATA)
EXTRA_DIST += data/completion/sire-opt.bash
