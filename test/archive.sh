#!/usr/bin/env bash
# Usage: test/archive.sh ARCHIVE
# Unpacks what `npm run bundle` made in an awkward place, and uses it with no Node on PATH and no network.
# ERT itself runs its jobs in interop/checks/slurm.sh.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
archive=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "test/archive.sh failed at line $LINENO" >&2' ERR
cd "$work"

home="$work/my tools #1 100%/fmu-frames"
mkdir -p "${home%/*}" links user
tar -C "${home%/*}" -xzf "$archive"
ln -s "$home" current
ln -s ../current/bin/fmu-frames links/ff

without_node=$("$root/test/support/path-without-node.sh" "$work/path")
offline() { "$root/interop/isolated.sh" env -i PATH="$without_node" "$@"; }
offline sh -c '! command -v node'

case=$root/test/data/tern
glob="$case/realization-*/iter-1"
expected=$(node "$root/dist/bin/fmu-frames.js" stats "$glob" -k FOPT -t yearly)
[ "$(wc -l <<<"$expected")" -eq 31 ]
check() { [ "$(offline "$@")" = "$expected" ] || { echo "The archive gives another result by: $*" >&2 && exit 1; }; }

for command in "$home/bin/fmu-frames" current/bin/fmu-frames links/ff; do
  check "$command" stats "$glob" -k FOPT -t yearly
done
check env PATH="$work/links" ff stats "$glob" -k FOPT -t yearly

# These load the plotting libraries, the report's script, and the one dependency that is native code.
offline links/ff plot "$glob" -k FOPR -o fan.svg
grep -q '<svg' fan.svg
offline links/ff report "$glob" -o qc.html
grep -q '<svg' qc.html
offline current/bin/node -e "require('fmu-frames').Frame.read(process.argv[1]).then((f) => assert(f.numRows))" \
  "$root/test/data/tables/types-lz4.arrow"

# A user's scripts, far from the archive, by each way that docs/ert.md gives.
job="ScratchEnsemble.open('e', process.argv[2]).then((ens) => ens.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'yearly' }))
  .then(async (frame) => { await frame.write('out.parquet'); await frame.toArrow(); process.stdout.write(frame.toCsv()); })"
printf '%s\n' '#!/usr/bin/env node' "import { ScratchEnsemble } from 'fmu-frames'; import 'fmu-frames/plot';" "$job" >user/hook.mjs
printf '%s\n' '#!/usr/bin/env node' "const { ScratchEnsemble } = require('fmu-frames'); require('fmu-frames/eclipse');" "$job" >user/hook.cjs
chmod +x user/*
for script in user/*; do
  check "$home/bin/node" "$script" "$glob"
  check env PATH="$home/bin:$without_node" "$script" "$glob"
done

# Every job's program starts.
for job in CSV_EXPORT2 FMU_FRAMES FMU_FRAMES_CONVERT FMU_FRAMES_GATE FMU_FRAMES_NODE; do
  offline "$home/ert/$(sed -n 's/^EXECUTABLE //p' "$home/ert/$job")" --help >/dev/null
done

for name in Node.js uplot date-fns @date-fns/utc $(node -p "Object.keys(require('$root/package.json').dependencies).join(' ')"); do
  grep -q "^$name [0-9]" "$home/THIRD-PARTY-LICENSES"
done
[ -s "$home/LICENSE" ]
[ ! -e "$home/node_modules/tsdown" ]
echo "Works from ${archive##*/}, with no Node on PATH and no network"
