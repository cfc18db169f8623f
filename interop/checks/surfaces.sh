#!/usr/bin/env bash
# Statistics from the surface command, in both Irap forms, are read back by xtgeo and agree with its own.
set -euo pipefail

map=share/results/maps/top--depth.gri
for extension in gri irap; do
  node dist/bin/fmu-frames.js surface test/data/auk "$map" -s mean,std,p10,p90 -o "$WORK/<STATISTIC>.$extension"
done
python interop/checks/surfaces/read_back.py "$WORK" test/data/auk/realization-*/iter-0/"$map"
