# One line for each plugin: NAME.c, or a folder NAME of sources, becomes NAME.so.
PLUGINS += plugins/analyses/arity
PLUGINS += plugins/analyses/frozen
PLUGINS += plugins/analyses/scope
PLUGINS += plugins/analyses/strictness
PLUGINS += plugins/native/cfg-dce
PLUGINS += plugins/native/cfg-fold
PLUGINS += plugins/native/defer-query
PLUGINS += plugins/native/elide-guards
PLUGINS += plugins/native/expand-elim
PLUGINS += plugins/native/guess-calls
PLUGINS += plugins/native/guess-shapes
PLUGINS += plugins/native/hoist-laws
PLUGINS += plugins/native/ownership
PLUGINS += plugins/native/specialize
PLUGINS += plugins/native/thread-jumps
PLUGINS += plugins/native/to-cfg
PLUGINS += plugins/native/value-number
PLUGINS += plugins/optimise/beta
PLUGINS += plugins/optimise/close-functions
PLUGINS += plugins/optimise/combine-calls
PLUGINS += plugins/optimise/const-fold
PLUGINS += plugins/optimise/copy-prop
PLUGINS += plugins/optimise/cse
PLUGINS += plugins/optimise/data-fold
PLUGINS += plugins/optimise/dce
PLUGINS += plugins/optimise/drop-seq
PLUGINS += plugins/optimise/eta
PLUGINS += plugins/optimise/eval-early
PLUGINS += plugins/optimise/fix-args
PLUGINS += plugins/optimise/flatten
PLUGINS += plugins/optimise/focus
PLUGINS += plugins/optimise/fuse
PLUGINS += plugins/optimise/fuse-rows
PLUGINS += plugins/optimise/if-fold
PLUGINS += plugins/optimise/inline-simple
PLUGINS += plugins/optimise/inline-small
PLUGINS += plugins/optimise/name-constants
PLUGINS += plugins/optimise/open-cases
PLUGINS += plugins/optimise/open-operations
PLUGINS += plugins/optimise/push-cases
PLUGINS += plugins/optimise/raise
PLUGINS += plugins/optimise/raise-arity
PLUGINS += plugins/optimise/rules
PLUGINS += plugins/optimise/skip-rounds
PLUGINS += plugins/optimise/thaw
PLUGINS += plugins/optimise/tree-shake
PLUGINS += plugins/optimise/unpack-args
PLUGINS += plugins/outputs/emit-c
PLUGINS += plugins/outputs/emit-dot
PLUGINS += plugins/outputs/emit-exe
PLUGINS += plugins/outputs/emit-hashes
PLUGINS += plugins/outputs/emit-plan
PLUGINS += plugins/outputs/emit-seed
PLUGINS += plugins/outputs/emit-sir
PLUGINS += plugins/outputs/emit-snapshot
PLUGINS += plugins/outputs/emit-value

# A plugin sees the public headers and no others, as one that is built outside the project does.
PLUGIN_COMPILE = $(CC) -D_GNU_SOURCE -I$(srcdir)/include $(PLUGIN_FLAGS) $(CPPFLAGS) $(AM_CFLAGS) \
  $(CFLAGS) -fPIC
plugins/outputs/emit-exe.plugin.o: PLUGIN_FLAGS = -DSIRE_RUNTIME_FLAGS='"$(RUNTIME_FLAGS)"'

plugin_sources = $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/$1.c $(srcdir)/$1/*.c))
plugin_objects = $(patsubst %.c,%.plugin.o,$(call plugin_sources,$1))
PLUGIN_OBJECTS = $(foreach plugin,$(PLUGINS),$(call plugin_objects,$(plugin)))
PLUGIN_FILES = $(patsubst %,.libs/%.so,$(notdir $(PLUGINS)))

%.plugin.o: %.c Makefile
	$(AM_V_CC)$(MKDIR_P) $(@D) && $(PLUGIN_COMPILE) -MMD -MP -c -o $@ $<

# Automake would move a plain line of prerequisites above the variables, so these are expanded late.
.SECONDEXPANSION:
$(PLUGIN_FILES): $$(call plugin_objects,$$(filter %/$$(basename $$(@F)),$$(PLUGINS))) | libsire.la
	$(AM_V_CCLD)$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^ -L.libs -lsire

-include $(PLUGIN_OBJECTS:.o=.d)

all-local: $(PLUGIN_FILES) $(MODULE_FILES)
EXTRA_DIST += passes plugins
CLEANFILES += $(PLUGIN_OBJECTS) $(PLUGIN_OBJECTS:.o=.d)

INSTALL_LOCAL += install-plugins
install-plugins: $(PLUGIN_FILES) $(MODULE_FILES)
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)'
	$(INSTALL_PROGRAM) $^ '$(DESTDIR)$(pkglibdir)'

UNINSTALL_LOCAL += uninstall-plugins
uninstall-plugins:
	for file in $(notdir $(PLUGIN_FILES) $(MODULE_FILES)); do rm -f '$(DESTDIR)$(pkglibdir)/'$$file; done
