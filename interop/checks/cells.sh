#!/usr/bin/env bash
# Regions agree with OPM Flow's own region vectors, and a thickness map with xtgeo's, on a rotated, faulted grid.
set -euo pipefail

python interop/checks/cells/simulate.py "$WORK"
fmu-frames() { node dist/bin/fmu-frames.js "$@"; }

# PORV and RRPV are at the rock's reference pressure. RPR is weighted by the oil in the pores at the cell's own pressure.
fmu-frames regions "$WORK/CASE.EGRID" -b FIPNUM -n all -u RRPV=PORV -m RPR=PRESSURE \
  -D 'X=4e-5 * (PRESSURE - 250)' -g 'PORV * (1 + X + X * X / 2) * SOIL' -o "$WORK/regions.csv"
python interop/checks/cells/against_flow.py "$WORK"

fmu-frames grid-map "$WORK/CASE.EGRID" -u 'DZ * PORO * SOIL' -d last -z 20 -o "$WORK/oil.gri"
"$WEBVIZ_PYTHON" interop/checks/cells/against_xtgeo.py "$WORK"
