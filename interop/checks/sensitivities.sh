#!/usr/bin/env bash
# Correlations against SciPy, ties included, and tornado tables against fmu-tools.
set -euo pipefail
python interop/checks/sensitivities/compare.py "$WORK"
