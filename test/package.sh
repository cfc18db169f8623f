#!/usr/bin/env bash
# Installs the package outside the checkout, from `npm pack` and from the last commit as a git URL, and runs the main job
# by import, by require and by its bin. Then it does the same with a global install from git, and with the archive.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$root"

npm pack --silent --pack-destination "$work" >/dev/null
tarball=$(echo "$work"/*.tgz)
npx publint --strict "$tarball"
npx attw --quiet "$tarball" || npx attw "$tarball"

glob="$root/test/data/tern/realization-*/iter-1"
job='ScratchEnsemble.open("e", process.argv[1]).then((ens) => ens.getSmryStats({ columnKeys: "FOPT", timeIndex: "yearly" }))
  .then(async (frame) => { await frame.write("out.parquet"); await frame.toArrow(); process.stdout.write(frame.toCsv()); })'
expected=$(node dist/bin/fmu-frames.js stats "$glob" -k FOPT -t yearly)
[ "$(wc -l <<<"$expected")" -eq 31 ]

check() {
  local how=$1 output
  shift
  output=$("$@")
  [ "$output" = "$expected" ] || { echo "By $how, the package gives: $output" >&2 && exit 1; }
}

commit="git+file://$root#$(git rev-parse HEAD)"
for source in "$commit" "$tarball"; do
  cd "$(mktemp -d "$work/user-XXXX")"
  echo '{ "private": true }' >package.json
  npm install --loglevel=error --no-audit --no-fund "$source"
  check import node --input-type=module -e "import { ScratchEnsemble } from 'fmu-frames'; import 'fmu-frames/eclipse'; import 'fmu-frames/plot'; $job" "$glob"
  check require node -e "const { ScratchEnsemble } = require('fmu-frames'); require('fmu-frames/eclipse'); require('fmu-frames/plot'); $job" "$glob"
  check bin node_modules/.bin/fmu-frames stats "$glob" -k FOPT -t yearly
  echo "Works from $source"
done

# The installed manual must be whole: each of its links leads to a file that was installed too.
for page in node_modules/fmu-frames/{.,docs}/*.md; do
  for link in $(grep -oP '\]\((?!https?:)\K[^)#]+' "$page"); do
    [ -e "$(dirname "$page")/$link" ] || { echo "$page links to $link, which is not installed" >&2 && exit 1; }
  done
done
echo "The installed manual's links lead somewhere"

# The types must hold, with no library skipped, for a user of either module system.
for extension in mts cts; do
  cat >"user.$extension" <<'TS'
import { type Frame, ScratchEnsemble } from 'fmu-frames';
import { EclipseFile } from 'fmu-frames/eclipse';
import { fanChart } from 'fmu-frames/plot';

export async function job(): Promise<[Float64Array, Frame, unknown]> {
  const ens = await ScratchEnsemble.open('prior', 'realization-*/iter-0');
  const frame = await ens.filter('OK', { inplace: false }).sub(ens).getSmry({ timeIndex: 'monthly' });
  // @ts-expect-error There is no such option.
  await ens.getSmry({ keys: 'FOPT' });
  return [frame.numbers('FOPT'), ens.parameters, [EclipseFile, fanChart]];
}
TS
done
"$root/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2022 --typeRoots "$root/node_modules/@types" --types node user.mts user.cts
echo "The types hold for ES modules and CommonJS"

cd "$work"
npm install -g --install-links --prefix "$work/global" --loglevel=error --no-audit --no-fund "$commit"
check 'a global install' "$work/global/bin/fmu-frames" stats "$glob" -k FOPT -t yearly
[ "$(ls "$work/global/lib/node_modules")" = fmu-frames ]
[ ! -e "$work/global/lib/node_modules/fmu-frames/node_modules/tsdown" ]
echo "Works from a global install of $commit, which leaves no build tools"

bash "$root/test/archive.sh" "$(node "$root/packaging/bundle.mjs" "$work")"
