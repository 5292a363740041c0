#!/bin/sh
# Usage: browse.sh PAGE SCRIPT. Opens a copy of the page, runs the script in it, and prints the
# elements as they then are.
set -eu
scratch=$(mktemp -d /tmp/browse-XXXXXX) # the browser's socket needs a short path
trap 'rm -rf "$scratch"' EXIT
{
  cat "$1"
  echo '<script>'
  cat "$2"
  echo '</script>'
} >"$scratch/page.html"
if [ "$(id -u)" -eq 0 ]; then set -- --no-sandbox; else set --; fi
HOME=$scratch TMPDIR=$scratch chromium "$@" --headless --disable-gpu --disable-quic --no-first-run \
  --disable-background-networking --disable-component-update --disable-sync \
  --user-data-dir="$scratch/profile" --dump-dom "file://$scratch/page.html" 2>/dev/null
