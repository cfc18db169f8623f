#!/usr/bin/env bash
# Usage: run.sh ERT FOLDER [design]
# Runs a smoother over the toy case in a new FOLDER, with the program ERT. With "design", a second experiment follows
# that has a design matrix.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
isolated="$here/../../../isolated.sh"
cp -r "$here" "$2"
cd "$2"
unset PYTHONDONTWRITEBYTECODE

"$isolated" "$1" ensemble_smoother --disable-monitoring --experiment-name toy --target-ensemble iter-%d toy.ert
[ "${3:-}" = design ] || exit 0

python - <<'END'
from openpyxl import Workbook

book = Workbook()
book.active.title = "DesignSheet"
for row in [["REAL", "SENSNAME", "WELLS"], [0, "ref", 3], [1, "low", 4], [3, "high", 5]]:
    book.active.append(row)
book.create_sheet("DefaultSheet").append(["DEPTH", 1.5])
book.save("design.xlsx")
END
cat toy.ert - <<<'DESIGN_MATRIX design.xlsx DESIGN_SHEET:DesignSheet DEFAULT_SHEET:DefaultSheet' >design.ert
"$isolated" "$1" ensemble_experiment --disable-monitoring --experiment-name design --current-ensemble sens design.ert
