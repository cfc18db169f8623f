#!/usr/bin/env bash
# Every kind of prior, and a design matrix, are read from a real storage as ERT reads them.
set -euo pipefail

root=$PWD
interop/checks/storage/priors/run.sh "$WORK/priors"
cd "$WORK/priors"
node "$root/interop/checks/storage/compare.mjs" priors.ert 'runs/<EXPERIMENT>'
