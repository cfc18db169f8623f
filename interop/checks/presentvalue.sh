#!/usr/bin/env bash
# The net present value against subscript's presentvalue, of single runs and of differences.
set -euo pipefail
PYTHONPATH=$SUBSCRIPT_PATH python interop/checks/presentvalue/compare.py "$WORK"
