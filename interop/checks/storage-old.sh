#!/usr/bin/env bash
# A storage that ERT 14.6 has written agrees with its runpaths, both as it is and after today's ERT has migrated it.
set -euo pipefail

root=$PWD
interop/checks/storage/toy/run.sh "$OLD_ERT" "$WORK/toy"
cd "$WORK/toy"
node "$root/interop/checks/storage/compare-toy.mjs" 12
"$root/interop/isolated.sh" python "$root/interop/checks/storage/migrate.py" storage
node "$root/interop/checks/storage/compare-toy.mjs" 42
