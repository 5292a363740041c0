libsire_la_SOURCES += \
  ir/cfg/build.c ir/cfg/cfg.h ir/cfg/edit.c ir/tree/compare.c ir/tree/notes.h \
  ir/cfg/flow.c ir/cfg/types.c ir/cfg/verify.c ir/records.h \
  ir/text/print/cfg_print.c ir/text/print/layout.c ir/text/print/print.c ir/text/print/printer.h \
  ir/text/print/scopes.c ir/text/print/sharing.c ir/text/print/sharing.h ir/text/read/actions.c \
  ir/text/read/cfg_actions.c ir/text/read/errors.c ir/text/read/items.c ir/text/read/outline.c \
  ir/text/read/reader.h ir/text/read/resolve.c ir/text/read/tokens.c ir/tree/build.c \
  ir/tree/names.c ir/tree/program.c ir/tree/verify.c ir/tree/verify.h ir/tree/verify_counts.c \
  ir/tree/walk.c ir/tree/walk.h ir/tree/rows.c ir/text/print/data.c \
  ir/text/read/data_actions.c ir/text/read/rule_actions.c ir/rule_file.h ir/text/more.h \
  ir/text/reprint.c ir/text/reprint.h
libsire_la_SOURCES += ir/cfg/routines/allocate.c ir/cfg/routines/arrange.c ir/cfg/routines/attach.c ir/cfg/routines/branches.c \
  ir/cfg/routines/drafting.c ir/cfg/routines/selector.h ir/cfg/routines/routines.h \
  ir/cfg/routines/select.c ir/cfg/fold.c ir/cfg/owners.c ir/cfg/promises.c ir/cfg/reach.c
libsire_la_SOURCES += ir/text/read/lexer.c ir/text/read/parser.c ir/text/read/parser.h

BUILT_SOURCES += ir/text/read/parser.h
EXTRA_DIST += ir/text/read/lexer.l ir/text/read/parser.y
MAINTAINERCLEANFILES = ir/text/read/lexer.c ir/text/read/parser.c ir/text/read/parser.h

ir/text/read/lexer.c: ir/text/read/lexer.l
	$(AM_V_GEN)$(MKDIR_P) ir/text/read && $(FLEX) -o $@ $(srcdir)/ir/text/read/lexer.l

ir/text/read/parser.c: ir/text/read/parser.y
	$(AM_V_GEN)$(MKDIR_P) ir/text/read && $(BISON) --header -o $@ $(srcdir)/ir/text/read/parser.y

ir/text/read/parser.h: ir/text/read/parser.c ;
