#!/usr/bin/env bash
# Remakes test/data/ert with real ERT, OPM and res2df. Its README says what the files are.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
data="$here/../test/data"
"$here/setup.sh"
source "$here/env.sh"

work=$(realpath "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/out/converted"

cp -r "$here/../examples/ert" "$work/skua"
cd "$work/skua"
"$here/isolated.sh" ert ensemble_smoother --disable-monitoring --experiment-name history-match \
  --target-ensemble iter-%d skua.ert
"$here/isolated.sh" python "$here/storage_facts.py" storage FOPT FOPR FPR WWCT:OP_1 >expected.json
python "$here/copy_fixtures.py" "$work/skua" "$work/out"

"$here/checks/storage/priors/run.sh" "$work/priors"
python "$here/copy_fixtures.py" "$work/priors" "$work/out/priors"

"$here/checks/rft/run.sh" "$work/auk" approximate
rm -r "$work/auk/runs"
python "$here/copy_fixtures.py" "$work/auk" "$work/out/auk"

cd "$work/out/converted"
cp "$data"/tern/realization-0/iter-1/eclipse/model/TERN-0.{SMSPEC,UNSMRY} .
convertECL TERN-0.SMSPEC
convertECL TERN-0.UNSMRY
python -c 'from opm.io.ecl import ESmry; ESmry("TERN-0.SMSPEC").make_esmry_file()'
"$here/isolated.sh" res2csv summary --arrow --output TERN-0.arrow TERN-0
rm TERN-0.{SMSPEC,UNSMRY}

mkdir -p "$data/ert"
rm -rf "$data"/ert/{storage,runs,priors,auk,converted}
cp -r "$work"/out/. "$data/ert"
