#!/usr/bin/env bash
# The frame's verbs and expressions against pandas.
set -euo pipefail
python interop/checks/frames/compare.py "$WORK"
