#!/usr/bin/env bash
# Writes the report of Tern, of Auk, of one run and of 200 realizations x 200 parameters x 4 iterations, and opens each
# in Chromium: its contents with scripts on and off, wide and narrow, and that it asks for nothing from outside itself.
# Then it explores Tern's by mouse and by keyboard.
set -euo pipefail

here=interop/checks/report
report() { node dist/bin/fmu-frames.js report "$@" -Q; }

node "$here/make-case.mjs" "$WORK/large"
report test/data/tern -O test/data/tern-observations.yml -o "$WORK/tern.html"
report test/data/auk/auk.ert -o "$WORK/auk.html"
report test/data/tern/realization-0/iter-0 -o "$WORK/one.html"
report "$WORK/large" -O test/data/tern-observations.yml -o "$WORK/large.html"
interop/isolated.sh node "$here/check.mjs"
