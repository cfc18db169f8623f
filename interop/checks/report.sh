#!/usr/bin/env bash
# Writes the reports of Tern, Auk, one run, a one-by-one design, and 200 realizations x 220 parameters x 4 iterations.
# In Chromium it surveys them: their contents with scripts on and off, wide and narrow, and that they ask for nothing
# from outside. Then it uses them by mouse and by keyboard, in Chromium and in Firefox.
set -euo pipefail

here=interop/checks/report
report() { node dist/bin/fmu-frames.js report "$@" -Q; }

node "$here/make-case.mjs" "$WORK"
report test/data/tern -O test/data/tern-observations.yml -o "$WORK/tern.html"
report test/data/tern -b 0 -o "$WORK/bare.html"
report "$WORK/design" -o "$WORK/design.html"
report test/data/auk/auk.ert -o "$WORK/auk.html"
report test/data/tern/realization-0/iter-0 -o "$WORK/one.html"
report "$WORK/large" -O test/data/tern-observations.yml -o "$WORK/large.html"
interop/isolated.sh node "$here/check.mjs"
for browser in chromium firefox-esr; do
  interop/isolated.sh node "$here/use.mjs" "$browser"
done
