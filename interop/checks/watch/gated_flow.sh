#!/usr/bin/env bash
# Usage: gated_flow.sh ECLBASE REALIZATION
# Runs Flow. In realization 0 its log is read only up to each of two gates. Flow then blocks on the full pipe, in the
# middle of its run, until the watcher opens the gate.
set -euo pipefail

gate() {
  head -c "$2"
  touch "at-gate-$1"
  for _ in {1..2400}; do
    [ -e "open-gate-$1" ] && return
    sleep 0.1
  done
  exit 1
}

# These steps make a log of over 220 kB. Flow can be at most a pipe's 64 kB ahead of a gate.
[ "$2" != 0 ] || sed -i 's/^END$/TSTEP\n 1100*1 \/\nEND/' "$1.DATA"

flow "$1.DATA" | {
  if [ "$2" = 0 ]; then
    gate 1 15000
    gate 2 80000
  fi
  cat
}
