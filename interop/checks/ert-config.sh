#!/usr/bin/env bash
# ERT reads configs that use the corners of its grammar, and makes their runpaths and result files. We must find them all.
set -euo pipefail

check=$PWD/interop/checks/ert-config
isolated=$PWD/interop/isolated.sh
cp -r "$check/case/." "$WORK"
cd "$WORK"
export CHECK_USER=ada check_lower=small
ln -s model/plain.v2.ert linked.ert
"$isolated" python "$check/lay_out.py" model/*.ert linked.ert >expected.json
node "$check/compare.mjs"
