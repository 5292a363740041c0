"""Each .sir, .sire, .ini and .test file below here is a test, except in folders named Inputs.

Run them with `make check`, or some of them with `make check-ir LIT_ARGS=--filter=NAME`.
"""
import os

import lit.formats

build = lit_config.params["build"]
source = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

config.name = "sire-opt"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".sir", ".sire", ".ini", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(source, "tests", "ir")
config.test_exec_root = os.path.join(build, "tests", "ir")

scratch = os.path.join(config.test_exec_root, "tmp")
os.makedirs(scratch, exist_ok=True)
config.environment.update(
    PATH=os.pathsep.join([build, lit_config.params["llvm_bin"], os.environ["PATH"]]),
    TMPDIR=scratch,
    XDG_CONFIG_HOME=os.path.join(scratch, "no-config"),
)

# A test that limits its address space says `UNSUPPORTED: asan`.
if "-fsanitize=address" in lit_config.params["cc"]:
    config.available_features.add("asan")

config.substitutions += [
    # `%exit 2 COMMAND` passes if the command ends with exactly that code.
    ("%exit", os.path.join(source, "tests", "ir", "Inputs", "exit-with.sh")),
    ("%{source}", source),
    ("%{build}", build),
    # `%{cc-plugin} x.c -o x.so` builds a plugin as the product itself was built.
    ("%{cc-plugin}", f"{lit_config.params['cc']} -std=c11 -shared -fPIC -I{source}/include"),
]
