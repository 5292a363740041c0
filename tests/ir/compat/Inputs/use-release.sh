#!/usr/bin/env bash
# Usage: use-release.sh RELEASE HEADERS LIBRARY_DIR PLUGIN_DIR DATA_DIR COMPILER...
# Builds a release's plugin and embedder against these headers, runs them with the sire-opt on PATH
# and that library, and prints what they say.
set -euo pipefail
release=$1 headers=$2 library=$3 plugins=$4 data=$5
compiler=("${@:6}" -std=c11 -Werror=implicit-function-declaration "-I$headers")
"${compiler[@]}" -shared -fPIC "$release/plugin.c" -o plugin.so
"${compiler[@]}" "$release/embedder.c" "-L$library" "-Wl,-rpath,$library" -lsire -o embedder
exec 2>&1
sire-opt -load-pass-plugin=plugin.so -passes='fold-increment<limit=3>,print<atoms>' - \
    <<<'@a <- \3(\3(\3(\1))) @b <- \3(\0) #[exact] @c <- \3(\0)'
sire-opt -load-pass-plugin=plugin.so -passes=describe-versions -disable-output "$release/loops-cfg.sir"
./embedder "$plugins" "$data" plugin.so
