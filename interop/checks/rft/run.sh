#!/usr/bin/env bash
# Usage: run.sh FOLDER EXPERIMENT...
# Runs ERT's smoother on Auk in a new FOLDER. The experiments are `plain` and `approximate`, which has ERT approximate
# the values that are missing. What ERT reports of their priors goes to expected.json.
set -euo pipefail
unset PYTHONDONTWRITEBYTECODE

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
interop="$here/../.."
cp -r "$here/case" "$1"
cp -r "$interop/../test/data/auk" "$1/auk"
cd "$1"
shift
cat plain.ert - <<<'APPROXIMATE_MISSING_RFT_VALUES TRUE' >approximate.ert

for name; do
  "$interop/isolated.sh" ert ensemble_smoother --disable-monitoring --experiment-name "$name" \
    --target-ensemble "${name}_%d" "$name.ert"
done
"$interop/isolated.sh" python "$here/facts.py" >expected.json
