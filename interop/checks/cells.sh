#!/usr/bin/env bash
# Regions agree with OPM Flow's own region vectors, and a thickness map with xtgeo's, on a rotated, faulted grid.
set -euo pipefail

python interop/checks/cells/simulate.py "$WORK"
fmu-frames() { node dist/bin/fmu-frames.js "$@"; }

# PORV is at the rock's reference pressure, and Flow's vectors have the pore volume at the cell's own.
pores=(-D 'X=4e-5 * (PRESSURE - 250)' -D 'PORES=PORV * (1 + X + X * X / 2)' -b FIPNUM -n all)
fmu-frames regions "$WORK/CASE.EGRID" "${pores[@]}" -u RRPV=PORES -m RPRP=PRESSURE -g PORES -o "$WORK/pores.csv"
fmu-frames regions "$WORK/CASE.EGRID" "${pores[@]}" -m RPR=PRESSURE -g 'PORES * SOIL' -o "$WORK/oil.csv"
python interop/checks/cells/against_flow.py "$WORK"

fmu-frames grid-map "$WORK/CASE.EGRID" -u 'DZ * PORO * SOIL' -d last -z 20 -o "$WORK/oil.gri"
"$WEBVIZ_PYTHON" interop/checks/cells/against_xtgeo.py "$WORK"
