dist_pkgdata_DATA = data/defaults.ini data/compare.html data/report.html data/std.sir

reaverdir = $(pkgdatadir)/reaver
dist_reaver_DATA = data/reaver/std.sir

rulesdir = $(pkgdatadir)/rules
dist_rules_DATA = data/rules/if-fold.sir data/rules/simplify.sir

corpusdir = $(pkgdatadir)/corpus
dist_corpus_DATA = \
  data/corpus/calculator.sir data/corpus/derive.sir data/corpus/hamming.sir data/corpus/knapsack.sir \
  data/corpus/lambda.sir data/corpus/life.sir data/corpus/mersenne.sir data/corpus/pi.sir \
  data/corpus/queens.sir data/corpus/series.sir data/corpus/sieve.sir data/corpus/sort.sir \
  data/corpus/table.sir data/corpus/takeuchi.sir data/corpus/treap.sir data/corpus/words.sir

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
  completions/sire-compare completions/sire-update-checks
$(bashcompletion_DATA): data/completion/sire-opt.bash
	$(AM_V_GEN)$(MKDIR_P) completions && cat $(srcdir)/data/completion/sire-opt.bash >$@
CLEANFILES += $(bashcompletion_DATA)
EXTRA_DIST += data/completion/sire-opt.bash
