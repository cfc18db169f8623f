#!/usr/bin/env bash
# ERT runs ES-MDA on a toy with the installed package's gate, three times in the same runpaths. So each experiment meets
# what the one before has left in later iterations.
set -euo pipefail
interop=$PWD/interop
unset PYTHONDONTWRITEBYTECODE

cp "$interop"/checks/gate/* "$interop"/checks/storage/toy/{SIM,simulate.py} "$WORK"
"$interop/install-package.sh" "$WORK"
cd "$WORK"

# Usage: experiment NAME ERROR FAILING. It leaves ERT's output in NAME.out, and its log in NAME.log.
experiment() {
  echo "SUMMARY_OBSERVATION RATE { KEY = FOPR; DATE = 2020-01-21; VALUE = 102; ERROR = $2; };" >observations.txt
  rm -rf logs
  local status=0
  FAILING=$3 "$interop/isolated.sh" ert es_mda --disable-monitoring --weights 2,2 --target-ensemble "$1-%d" gate.ert >"$1.out" 2>&1 || status=$?
  cat logs/ert-log-* >"$1.log"
  return $status
}
fail() { echo "gate: $1" >&2 && exit 1; }
expect() { grep -Eq "$2" "$1" || fail "$1 lacks: $2"; }

# Realization 2 always fails, which is within the limit. A tiny error makes A collapse.
if experiment collapsed 0.001 none; then fail 'a collapsed ensemble went on'; fi
expect collapsed.log 'FAIL +iter-2 +minSpread .* collapsed: P:A '

experiment sound 1 none || { cat sound.out && fail 'the sound case was stopped'; }
for iteration in 0 1 2; do
  for check in minSuccess minSpread always maxMisfit maxOutliers; do expect sound.log "pass +iter-$iteration +$check"; done
done

if experiment failing 1 0,4; then fail 'the experiment went on with half its runs'; fi
for file in failing.log failing.out; do
  expect $file 'FAIL +iter-0 +minSuccess +0.5 +0.8 +3 of 6 succeeded; failed in CRASH: realizations 0, 4; failed in SIM: realization 2'
done
[ -z "$(find runs/*/iter-1 -newer observations.txt)" ] || fail 'iter-1 was started after the failures'
grep -m1 -A5 '^RESULT' failing.log
