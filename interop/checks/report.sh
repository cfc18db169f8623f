#!/usr/bin/env bash
# Writes the report of Tern, of one run and of 200 realizations x 200 parameters x 4 iterations, and opens each in
# Chromium: its contents, its size, and that it asks for nothing from outside itself.
set -euo pipefail

here=interop/checks/report
report() { node dist/bin/fmu-frames.js report "$@" -Q; }

node "$here/make-case.mjs" "$WORK/large"
report test/data/tern -o "$WORK/tern.html"
report test/data/tern/realization-0/iter-0 -o "$WORK/one.html"
report "$WORK/large" -O test/data/tern-observations.yml -o "$WORK/large.html"
interop/isolated.sh node "$here/check.mjs"
