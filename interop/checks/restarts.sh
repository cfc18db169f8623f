#!/usr/bin/env bash
# Restart chains that OPM Flow simulates, in each form of its files, against OPM's own reader ESmry.
set -euo pipefail
python interop/checks/restarts/simulate.py "$WORK"
node interop/checks/restarts/compare.mjs "$WORK"
