#!/usr/bin/env bash
# A set is converted, its simulator files are deleted, and DuckDB queries what is exported from the Arrow files alone.
set -euo pipefail
root=$PWD
fmu-frames() { node "$root/dist/bin/fmu-frames.js" "$@"; }

cd "$WORK"
cp -r "$root/test/data/tern" case
source='case/realization-*/*'
indices=(raw report monthly first last)

for index in "${indices[@]}"; do fmu-frames smry "$source" -Q -t "$index" -o "before-$index.csv"; done
fmu-frames convert "$source"
rm -r case/realization-*/*/eclipse
for index in "${indices[@]}"; do
  fmu-frames smry "$source" -Q -t "$index" -o "after-$index.csv"
  cmp "before-$index.csv" "after-$index.csv"
done
echo "ok  the same tables from the Arrow files alone"

fmu-frames export "$source" -Q -p -o smry
node "$root/interop/checks/convert/odd-names.mjs" case odd
python "$root/interop/checks/convert/query.py" "$root/test/data/tern"
