"""Each .sir, .sire, .ini and .test file below here is a test, except in folders named Inputs.

tests/run.py runs them; see docs/testing.md.
"""
import os
import shutil
import subprocess

import lit.formats

build = lit_config.params["build"]
installed = lit_config.params["installed"]
cc = lit_config.params["cc"]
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
    PATH=os.pathsep.join([installed or build, lit_config.params["llvm_bin"], os.environ["PATH"]]),
    TMPDIR=scratch,
    XDG_CONFIG_HOME=os.path.join(scratch, "no-config"),
    PKG_CONFIG_PATH=os.path.join(installed, "..", "lib", "pkgconfig") if installed else build,
)

# Libtool's wrapper scripts cost several times as much as a short run. Where all they do is to set
# the library path, the tests go past them; the examples in the docs still go through them.
with open(os.path.join(build, "sire-opt"), errors="replace") as wrapper:
    if not installed and 'relink_command=""' in wrapper.read():
        programs = os.path.join(build, ".libs")
        config.environment["PATH"] = programs + os.pathsep + config.environment["PATH"]
        libraries = [programs, os.environ.get("LD_LIBRARY_PATH")]
        config.environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, libraries))

# A test that limits its address space says `UNSUPPORTED: asan`.
if "-fsanitize=address" in cc:
    config.available_features.add("asan")
config.available_features.update(filter(shutil.which, ["chromium", "dot", "vim", "zsh"]))
for checkout in filter(os.environ.get, ["PALLAS", "REAVER", "GALLOWGLASS"]):
    config.available_features.add(checkout.lower())
    config.environment[checkout] = os.environ[checkout]


def directory(name):
    found = subprocess.run(["pkg-config", f"--variable={name}", "sire"], env=config.environment,
                           stdout=subprocess.PIPE, text=True, check=True)
    return found.stdout.strip()


config.substitutions += [
    # `%exit 2 COMMAND` passes if the command ends with exactly that code.
    ("%exit", os.path.join(source, "tests", "ir", "Inputs", "exit-with.sh")),
    ("%{source}", source),
    ("%{build}", build),
    # Of the copy that is tested.
    ("%{libdir}", directory("libdir")),
    ("%{includedir}", directory("includedir")),
    ("%{plugindir}", directory("plugindir")),
    ("%{datadir}", directory("pkgdatadir")),
    # `%{cc-plugin} x.c -o x.so` builds a plugin as the product itself was built.
    ("%{cc-plugin}", f"{cc} -std=c11 -shared -fPIC -I{directory('includedir')}"),
    ("%{cc}", cc),
]
