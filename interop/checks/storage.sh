#!/usr/bin/env bash
# After a real ensemble smoother run, the storage gives what the runpaths and ERT's own API give.
set -euo pipefail

root=$PWD
cp -r examples/ert "$WORK/skua"
cd "$WORK/skua"

# A hook reads the storage while ERT holds its lock.
echo "EXECUTABLE $(command -v node)" >NODE
echo "NODE $root/dist/bin/fmu-frames.js params storage -o during.csv" >peek.wf
printf '%s\n' 'LOAD_WORKFLOW_JOB NODE' 'LOAD_WORKFLOW peek.wf PEEK' 'HOOK_WORKFLOW PEEK PRE_UPDATE' >>skua.ert

"$root/interop/isolated.sh" ert ensemble_smoother --disable-monitoring --target-ensemble iter-%d skua.ert
"$root/interop/isolated.sh" python "$root/interop/storage_facts.py" storage >expected.json
node "$root/interop/checks/storage/compare.mjs" skua.ert runs

fmu() { node "$root/dist/bin/fmu-frames.js" "$@" -Q; }
rm -r runs observations
fmu params storage -i 0 | cmp - during.csv
[ "$(fmu misfit storage | grep -c '^iter-[01],[01245],[0-9]')" -eq 10 ]
fmu report storage -o report.html
grep -qi misfit report.html
echo "params, misfit and report need nothing but the storage"
