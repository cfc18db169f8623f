#!/usr/bin/env bash
# Real ERT runs examples/ert with real OPM Flow and the installed package's step, jobs and hooks.
set -euo pipefail
interop=$PWD/interop

cp -r examples/ert/. "$WORK"
"$interop/install-package.sh" "$WORK"
cd "$WORK"

# Beside the example's own hooks: the drop-in under semeio's name, as docs/ert.md has it.
cat >>skua-qc.ert <<'CONFIG'
LOAD_WORKFLOW_JOB node_modules/fmu-frames/ert/CSV_EXPORT2 CSV_EXPORT2
LOAD_WORKFLOW replaced.wf REPLACED
HOOK_WORKFLOW REPLACED POST_SIMULATION
CONFIG
echo 'CSV_EXPORT2 <RUNPATH_FILE> share/raw.csv raw WBHP* FW* FOPT TCPU' >replaced.wf

# ERT exits with 0 when a hook fails, so it is the hooks' files that are checked.
"$interop/isolated.sh" ert ensemble_experiment --disable-monitoring skua-qc.ert >ert.stdout 2>ert.stderr ||
  { cat ert.stdout ert.stderr && exit 1; }
cat ert.stderr

export PATH=$WORK/node_modules/.bin:$PATH
fmu-frames collect runs STATUS -o steps.csv
fmu-frames collect runs parameters.json -o parameters-json.csv
"$interop/isolated.sh" python -W ignore "$interop/checks/ert/compare.py"
