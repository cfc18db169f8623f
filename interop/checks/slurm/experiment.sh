#!/usr/bin/env bash
# Usage: experiment.sh FMU_FRAMES, in the case's folder and beside Slurm.
# Runs ERT and a watch, and cancels realization 0 when its Flow is held at the first gate.
set -euo pipefail
fmu_frames=$1

fail() {
  echo "$*" >&2
  tail -n 30 ert.log events.txt >&2
  exit 1
}

if command -v node; then fail "Node is on PATH"; fi

"$fmu_frames" status runs -w -n 0.5 >events.txt &
watch=$!
ert ensemble_experiment --disable-monitoring skua-qc.ert &>ert.log &
ert=$!

until [ -e runs/realization-0/iter-0/at-gate-1 ] && grep -q 'realization-0 running GATED_FLOW' events.txt; do
  kill -0 "$ert" || fail "ERT ended before realization 0 reached Flow"
  kill -0 "$watch" || fail "The watch ended early"
  sleep 0.2
done
"$fmu_frames" status runs -o before.csv
squeue --noheader --format='%i %Z' | awk '/realization-0/ { print $1 }' >cancelled-job.txt
scancel "$(cat cancelled-job.txt)"

wait "$ert" || fail "ERT failed"
wait "$watch" || fail "The watch failed"
scontrol --oneliner show job >slurm-jobs.txt
"$fmu_frames" status runs -o after.csv
"$fmu_frames" smry runs -k FOPT -t last -o last.csv -W warnings.csv
"$fmu_frames" smry runs -e 'share/results/tables/ecl_summary/*.arrow' -k FOPT -t last -o last-from-arrow.csv
