#!/usr/bin/env bash
# A real ERT run is watched from before it starts to its end, and its summary is read while Flow writes it.
set -euo pipefail

root=$PWD
here=$root/interop/checks/watch
cp -r examples/ert "$WORK/skua"
cd "$WORK/skua"

echo "EXECUTABLE $here/gated_flow.sh
ARGLIST <ECLBASE> <IENS>" >GATED_FLOW
sed -i -e 's/^NUM_REALIZATIONS.*/NUM_REALIZATIONS 3/' -e 's/^MIN_REALIZATIONS.*/MIN_REALIZATIONS 2/' \
  -e 's/^\(DEFINE <FAILING_REALIZATION>\).*/\1 1/' \
  -e 's/^FORWARD_MODEL FLOW$/INSTALL_JOB GATED_FLOW GATED_FLOW\nFORWARD_MODEL GATED_FLOW/' skua.ert

node "$here/watch.mjs" "$root/interop/isolated.sh" ert ensemble_experiment --disable-monitoring skua.ert

# A second run in the same runpaths. When ERT has prepared them, the first run's OK and ERROR are still there.
echo "EXECUTABLE $(command -v node)" >NODE
echo "NODE $root/dist/bin/fmu-frames.js status runs -o queued.csv" >peek.wf
cat >again.ert <<'END'
NUM_REALIZATIONS 3
QUEUE_SYSTEM LOCAL
RUNPATH runs/realization-<IENS>/iter-<ITER>
FORWARD_MODEL MAKE_DIRECTORY(<DIRECTORY>=again)
LOAD_WORKFLOW_JOB NODE
LOAD_WORKFLOW peek.wf PEEK
HOOK_WORKFLOW PEEK PRE_SIMULATION
END
"$root/interop/isolated.sh" ert ensemble_experiment --disable-monitoring again.ert
[ "$(grep -c ',waiting,' queued.csv)" -eq 3 ]
[ "$(node "$root/dist/bin/fmu-frames.js" status runs | grep -c ',success,')" -eq 3 ]
echo "a queued rerun waits, whatever the run before left"
