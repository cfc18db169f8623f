#!/usr/bin/env bash
# ERT runs a case twice in the same runpaths. The second time, one realization dies before Flow and keeps its old files.
set -euo pipefail

root=$PWD
cp -r examples/ert "$WORK/skua"
cd "$WORK/skua"

sed -i -e 's/^NUM_REALIZATIONS.*/NUM_REALIZATIONS 2/' -e 's/^MIN_REALIZATIONS.*/MIN_REALIZATIONS 1/' skua.ert
seed=0
for failing in none 1; do
  sed -i -e "s/^\(DEFINE <FAILING_REALIZATION>\).*/\1 $failing/" -e "s/^RANDOM_SEED.*/RANDOM_SEED $((++seed))/" skua.ert
  "$root/interop/isolated.sh" ert ensemble_experiment --disable-monitoring skua.ert
done
cp -r runs copied

node "$root/interop/checks/rerun/check.mjs"
