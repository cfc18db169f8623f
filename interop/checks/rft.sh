#!/usr/bin/env bash
# RFT and breakthrough observations against a real ERT run, points against resfo-utilities, and our table in webviz.
set -euo pipefail
root=$PWD
here=$root/interop/checks/rft
command=(node "$root/dist/bin/fmu-frames.js")

"$here/run.sh" "$WORK/case" plain approximate
cd "$WORK/case"
node "$here/compare.mjs"

sed '/WORKFLOW/d; s/^OBS_CONFIG .*/OBS_CONFIG written-plain.txt/' plain.ert >written.ert
"$root/interop/isolated.sh" ert lint written.ert

python "$here/cells.py" "${command[@]}"

"${command[@]}" rft plain.ert -O -Q -o rft_ert.csv
"$root/interop/isolated.sh" "$WEBVIZ_PYTHON" -W ignore "$here/through_webviz.py"
