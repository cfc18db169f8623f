#!/usr/bin/env bash
# The example notebook runs headless under real tslab, against the installed package.
set -euo pipefail
root=$PWD

cp examples/jupyter/tern.ipynb "$WORK"
interop/install-package.sh "$WORK" danfojs-node@npm:danfojs@1.1.2
cd "$WORK"

# tslab checks only what a cell uses, so its TypeScript is given all our types too.
tslab=$FMU_FRAMES_INTEROP/tslab/node_modules/tslab/node_modules
printf "export * as %s from 'fmu-frames%s';\n" main '' plot /plot eclipse /eclipse >types.ts
node "$root/interop/checks/jupyter/check-types.mjs" "$tslab" types.ts
cp "$root/interop/checks/jupyter/verbs.ts" .
node "$root/interop/checks/jupyter/check-types.mjs" "$tslab" verbs.ts

CASE=$root/test/data/tern "$root/interop/isolated.sh" python "$root/interop/checks/jupyter/run.py" tern.ipynb
