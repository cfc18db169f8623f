#!/usr/bin/env bash
# Real ERT submits examples/ert to a real Slurm, with fmu-frames from its archive and no Node on PATH.
# Realization 0 is cancelled while Flow runs, 3 fails on purpose, and `status -w` follows it all.
set -euo pipefail
interop=$PWD/interop
tools="$WORK/project tools"

mkdir "$tools"
archive=$(node packaging/bundle.mjs "$WORK")
tar -C "$tools" -xzf "$archive"
ln -s "$tools/fmu-frames" "$WORK/current"
without_node=$(test/support/path-without-node.sh "$WORK/path")

cp -r examples/ert "$WORK/skua"
cd "$WORK/skua"
sed -i -e 's/^NUM_REALIZATIONS.*/NUM_REALIZATIONS 4/' -e 's/^MIN_REALIZATIONS.*/MIN_REALIZATIONS 2/' \
  -e 's/^QUEUE_SYSTEM.*/QUEUE_SYSTEM SLURM/' \
  -e 's/^QUEUE_OPTION.*/QUEUE_OPTION SLURM PARTITION normal\nQUEUE_OPTION SLURM MAX_RUNNING 200/' \
  -e 's/^FORWARD_MODEL FLOW$/INSTALL_JOB GATED_FLOW GATED_FLOW\nFORWARD_MODEL GATED_FLOW/' skua.ert
printf 'EXECUTABLE %s\nARGLIST <ECLBASE> <IENS>\n' "$interop/checks/watch/gated_flow.sh" >GATED_FLOW

# The archive's jobs, and the example's own step and hook with the archive's Node, as docs/ert.md has them.
sed -i -e "s|^INCLUDE node_modules.*|INCLUDE \"$tools/fmu-frames/ert/fmu-frames.ert\"|" \
  -e '/^LOAD_WORKFLOW_JOB/d' \
  -e 's|^FORWARD_MODEL FMU_FRAMES_CONVERT$|&\nFORWARD_MODEL FMU_FRAMES_CONVERT(<ARROW_FOLDER>=share/results/tables/ecl_summary)|' skua-qc.ert
printf 'EXECUTABLE %s\nARGLIST %s <OUTPUT>\n' "$WORK/current/bin/node" "$PWD/steps/oil_in_place.mjs" >steps/OIL_IN_PLACE
sed -i 's|^RECOVERY|FMU_FRAMES_NODE workflows/recovery.mjs|' workflows/qc.wf
# Only two of the four runs will succeed, which the gate must let through.
sed -i 's/ -s 0.8 / -s 0.5 /' workflows/qc.wf

# Open MPI finds no interface for its helper daemon in these namespaces, and one process needs none.
export OMPI_MCA_ess_singleton_isolated=1
"$interop/checks/slurm/with-slurm.sh" "$WORK/slurm" \
  env -u PYTHONDONTWRITEBYTECODE PATH="$without_node" bash "$interop/checks/slurm/experiment.sh" "$WORK/current/bin/fmu-frames"
cat events.txt

python -W ignore "$interop/checks/slurm/compare.py"
