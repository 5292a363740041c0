noinst_LTLIBRARIES += libknown.la
libknown_la_SOURCES = plugins/optimise/known.h plugins/optimise/known.c

pkglib_LTLIBRARIES += arity.la
arity_la_SOURCES = plugins/analyses/arity.c plugins/analyses/arity.h
arity_la_LDFLAGS = $(PLUGIN_LDFLAGS)
arity_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += beta.la
beta_la_SOURCES = plugins/optimise/beta.c
beta_la_LDFLAGS = $(PLUGIN_LDFLAGS)
beta_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += combine-calls.la
combine_calls_la_SOURCES = plugins/optimise/combine-calls.c
combine_calls_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += const-fold.la
const_fold_la_SOURCES = plugins/optimise/const-fold.c
const_fold_la_LDFLAGS = $(PLUGIN_LDFLAGS)
const_fold_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += copy-prop.la
copy_prop_la_SOURCES = plugins/optimise/copy-prop.c
copy_prop_la_LDFLAGS = $(PLUGIN_LDFLAGS)
copy_prop_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += dce.la
dce_la_SOURCES = plugins/optimise/dce.c
dce_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += drop-seq.la
drop_seq_la_SOURCES = plugins/optimise/drop-seq.c
drop_seq_la_LDFLAGS = $(PLUGIN_LDFLAGS)
drop_seq_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += eta.la
eta_la_SOURCES = plugins/optimise/eta.c
eta_la_LDFLAGS = $(PLUGIN_LDFLAGS)
eta_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += fix-args.la
fix_args_la_SOURCES = plugins/optimise/fix-args.c
fix_args_la_LDFLAGS = $(PLUGIN_LDFLAGS)
fix_args_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += flatten.la
flatten_la_SOURCES = plugins/optimise/flatten.c
flatten_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += if-fold.la
if_fold_la_SOURCES = plugins/optimise/if-fold.c
if_fold_la_LDFLAGS = $(PLUGIN_LDFLAGS)
if_fold_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += inline-simple.la
inline_simple_la_SOURCES = plugins/optimise/inline-simple.c
inline_simple_la_LDFLAGS = $(PLUGIN_LDFLAGS)
inline_simple_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += inline-small.la
inline_small_la_SOURCES = plugins/optimise/inline-small.c
inline_small_la_LDFLAGS = $(PLUGIN_LDFLAGS)
inline_small_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += scope.la
scope_la_SOURCES = plugins/analyses/scope.c plugins/analyses/scope.h
scope_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += tree-shake.la
tree_shake_la_SOURCES = plugins/optimise/tree-shake.c
tree_shake_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += strictness.la
strictness_la_SOURCES = plugins/analyses/strictness.c plugins/analyses/strictness.h
strictness_la_LDFLAGS = $(PLUGIN_LDFLAGS)
strictness_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += eval-early.la
eval_early_la_SOURCES = plugins/optimise/eval-early.c
eval_early_la_LDFLAGS = $(PLUGIN_LDFLAGS)
eval_early_la_LIBADD = libknown.la

pkglib_LTLIBRARIES += name-constants.la
name_constants_la_SOURCES = plugins/optimise/name-constants.c
name_constants_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += cfg-dce.la
cfg_dce_la_SOURCES = plugins/native/cfg-dce.c
cfg_dce_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += elide-guards.la
elide_guards_la_SOURCES = plugins/native/elide-guards.c
elide_guards_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += hoist-laws.la
hoist_laws_la_SOURCES = plugins/native/hoist-laws.c
hoist_laws_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += ownership.la
ownership_la_SOURCES = plugins/native/ownership.c
ownership_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += specialize.la
specialize_la_SOURCES = plugins/native/specialize.c
specialize_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += to-cfg.la
to_cfg_la_SOURCES = plugins/native/to-cfg/terms.h plugins/native/to-cfg/terms.c \
  plugins/native/to-cfg/places.c plugins/native/to-cfg/blocks.c plugins/native/to-cfg/to-cfg.c
to_cfg_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += value-number.la
value_number_la_SOURCES = plugins/native/value-number.c
value_number_la_LDFLAGS = $(PLUGIN_LDFLAGS)

pkglib_LTLIBRARIES += frozen.la
frozen_la_SOURCES = plugins/analyses/frozen.c
frozen_la_LDFLAGS = $(PLUGIN_LDFLAGS)
