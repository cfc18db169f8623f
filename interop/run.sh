#!/usr/bin/env bash
# Usage: interop/run.sh [NAME...]
# Runs the checks in interop/checks, or those named, against the package as last built. Each runs
# from the project's root with $WORK set to an empty folder, which is kept if the check fails.
#
#   CHECK_TIMEOUT   seconds allowed for one check (default 600)
#   KEEP_WORK=1     keep the folders of checks that pass too
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cd "$here/.."
limit=${CHECK_TIMEOUT:-600}

known=()
for script in "$here"/checks/*.sh; do
  [ -f "$script" ] && known+=("$(basename "$script" .sh)")
done
[ $# -gt 0 ] || set -- "${known[@]}"

refuse() {
  echo "interop/run.sh: $*" >&2
  exit 2
}
[ $# -gt 0 ] || refuse "there are no checks in interop/checks"
for name; do
  [ -f "$here/checks/$name.sh" ] || refuse "there is no check called $name; there are: ${known[*]}"
done
[ -f dist/bin/fmu-frames.js ] || refuse "run npm run build first"

bash "$here/setup.sh"
source "$here/env.sh"

# timeout gives a check a process group of its own, which Ctrl-C does not reach.
running=
trap '[ -z "$running" ] || kill "$running"; exit 130' INT TERM

summary=()
failures=0
for name; do
  echo "=== $name"
  work=$(realpath "$(mktemp -d -t "fmu-frames-$name-XXXXXX")")
  started=$SECONDS
  status=0
  WORK=$work timeout --kill-after=10 "$limit" bash "$here/checks/$name.sh" </dev/null &
  running=$!
  wait "$running" || status=$?
  running=
  case $status in
    0) outcome=passed ;;
    124) outcome="FAILED (not done in $limit s)" ;;
    *) outcome="FAILED (exit $status)" ;;
  esac
  [ "$status" -eq 0 ] || failures=$((failures + 1))
  if [ "$status" -eq 0 ] && [ -z "${KEEP_WORK:-}" ]; then rm -rf "$work"; else outcome+=", files in $work"; fi
  summary+=("$(printf '%-12s %4d s  %s' "$name" $((SECONDS - started)) "$outcome")")
done

echo "=== $(($# - failures)) of $# checks passed"
printf '%s\n' "${summary[@]}"
[ "$failures" -eq 0 ]
