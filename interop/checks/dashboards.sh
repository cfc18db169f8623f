#!/usr/bin/env bash
# Our Arrow files against res2df's for the same cases: in pyarrow, in webviz-subsurface's provider, and in our reader.
set -euo pipefail
root=$PWD
here=$root/interop/checks/dashboards
fmu-frames() { node "$root/dist/bin/fmu-frames.js" "$@"; }

cd "$WORK"
for real in 0 1 2; do
  mkdir -p "ours/realization-$real"
  cp -r "$root/test/data/tern/realization-$real/iter-1" "ours/realization-$real"
  folder=res2df/realization-$real/iter-1/share/results/unsmry
  mkdir -p "$folder"
  "$root/interop/isolated.sh" res2csv summary --arrow --output "$folder/TERN-$real.arrow" \
    "ours/realization-$real/iter-1/eclipse/model/TERN-$real"
done
fmu-frames convert ours
fmu-frames smry res2df -k '*' -o read-from-res2df.arrow
fmu-frames smry ours -t monthly -o monthly.arrow
python "$here/against_res2df.py"

# A restart chain, and a run that was cut short, which res2df cannot convert.
cp -r "$root/test/data/tern" tern
fmu-frames convert 'tern/realization-*/*' -Q
"$root/interop/isolated.sh" "$WEBVIZ_PYTHON" -W ignore "$here/through_webviz.py"
