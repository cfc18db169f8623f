#!/usr/bin/env bash
# Our reading of observation configs against ERT's. ERT no longer reads the older forms, so it converts them first.
set -euo pipefail
root=$PWD
check=$root/interop/checks/observations

cp -r "$check/case/." "$WORK"
cp test/data/tern/realization-0/iter-1/eclipse/model/TERN-0.{SMSPEC,UNSMRY} "$WORK"
cd "$WORK"
node "$check/ours.mjs" current.ert current.ours.csv obs/written.txt
sed s/current.txt/written.txt/ current.ert >written.ert
cp current.ours.csv written.ours.csv
node "$check/ours.mjs" older.ert older.ours.csv
"$root/interop/isolated.sh" ert convert_observations older.ert
"$root/interop/isolated.sh" python "$check/compare.py" current written older
