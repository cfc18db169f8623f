#!/usr/bin/env bash
# Usage: interop/install-package.sh FOLDER [PACKAGE...]
# Packs the project as last built, and installs the tarball and any other packages in FOLDER, as a user would.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
folder=$(realpath "$1")
shift
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT

# npm pack runs `prepare` even with --ignore-scripts, and that would build again. So a copy without it is packed.
tar -C "$root" --exclude=./{.git,node_modules,test,bench,interop} -c . | tar -C "$copy" -x
cd "$copy"
npm pkg delete scripts.prepare
tarball=$copy/$(npm pack --silent)

cd "$folder"
echo '{ "private": true }' >package.json
install() { npm install --loglevel=error --no-audit --no-fund --prefer-offline --ignore-scripts "$tarball" "$@"; }
install "$@" || { sleep 20 && install "$@"; }
