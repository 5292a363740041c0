# The standard passes, each a plugin like any other; see plugins/local.mk.
PLUGINS += passes/inline
PLUGINS += passes/ingest
PLUGINS += passes/refcount
PLUGINS += passes/lift
PLUGINS += passes/codegen
