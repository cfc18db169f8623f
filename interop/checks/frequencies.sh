#!/usr/bin/env bash
# The dates of pandas' frequencies, against those that fmu-ensemble makes with pandas.
set -euo pipefail
python interop/checks/frequencies/peer.py "$WORK"
TZ=Pacific/Apia node interop/checks/frequencies/compare.mjs "$WORK"
