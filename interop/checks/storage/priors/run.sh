#!/usr/bin/env bash
# Usage: run.sh FOLDER
# Fills a storage in a new FOLDER with two experiments: a smoother over every kind of prior, and a design matrix of
# which one realization is not run. What ERT's API reports goes to expected.json.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
interop="$here/../../.."
cp -r "$here" "$1"
cd "$1"

python - <<'END'
from openpyxl import Workbook

book = Workbook()
book.active.title = "DesignSheet"
book.active.append(["REAL", "SENSNAME", "WELLS", "P_LOGNORMAL"])
for row in [[0, "ref", 3, 0.5], [1, "low", 4, 1.5], [2, "high case", 5, 2.5], [4, "ref", 6, 3.25]]:
    book.active.append(row)
book.save("design.xlsx")
END
cat priors.ert - <<<'DESIGN_MATRIX design.xlsx' >design.ert

"$interop/isolated.sh" ert ensemble_smoother --disable-monitoring --experiment-name priors \
  --target-ensemble step_%d priors.ert
"$interop/isolated.sh" ert ensemble_experiment --disable-monitoring --experiment-name design \
  --current-ensemble sens design.ert
"$interop/isolated.sh" python "$interop/storage_facts.py" storage >expected.json
