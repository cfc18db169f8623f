#!/bin/sh
# Usage: fail_on_purpose.sh THIS_REALIZATION FAILING_REALIZATION
if [ "$1" = "$2" ]; then
  echo "Realization $1 fails on purpose: see <FAILING_REALIZATION> in skua.ert" >&2
  exit 1
fi
