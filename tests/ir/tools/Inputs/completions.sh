#!/bin/sh
# Usage: completions.sh SHELL SETUP. Prints what a tab makes of the same lines in either shell.
touch unique.sir
exec python3 "$(dirname "$0")/press_tab.py" "$1" "$2" 'sire-opt -verify-e' 'sire-opt -emit=ha' \
  'sire-opt -passes=inline,refc' "sire-opt -passes='fixpoint(refc" \
  'sire-opt -load-pass-plugin=probe.so -print-after=count-d' 'sire-opt -config=uniq' 'sire-opt uniq' \
  'sire-gen -se' 'sire-reduce -passes=ing' 'sire-update-checks -ch'
