#!/usr/bin/env bash
# GRDECL from the grid command is read back by OPM's deck parser and by resdata.
set -euo pipefail

node dist/bin/fmu-frames.js grid test/data/tern -i iter-0 -r 0-4 -k PERMX,PORO -o "$WORK/mean.grdecl"
python interop/checks/grdecl/read_back.py "$WORK/mean.grdecl" test/data/tern/realization-[0-4]/iter-0/eclipse/model/*.INIT
