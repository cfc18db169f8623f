#!/usr/bin/env bash
# Usage: make-old-storages.sh [VERSION...]
# Remakes test/data/ert/older: the toy case's storage in each older layout, by the release of ERT that wrote it.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
data="$here/../test/data/ert/older"
"$here/setup.sh"
source "$here/env.sh"
uv=$FMU_FRAMES_INTEROP/uv/bin/uv

# By storage version: a day on which the release's dependencies worked with it, and what to install.
declare -A releases=(
  [11]="2025-08-10 ert==14.4.3"
  [23]="2026-03-01 ert==19.0.3 iterative_ensemble_smoother==0.4.0"
  [25]="2026-04-01 ert==20.0.5 iterative_ensemble_smoother==0.4.0"
)
[ $# -gt 0 ] || set -- "${!releases[@]}"

work=$(realpath "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT

keep() {
  rm -rf "${data:?}/$1"
  python "$here/copy_fixtures.py" "$work/$1" "$data/$1" "$work/venv"
}

for version; do
  read -ra release <<<"${releases[$version]}"
  "$uv" venv --quiet --clear --python "$(command -v python)" "$work/venv"
  "$uv" pip install --quiet --system-certs --python "$work/venv" --exclude-newer "${release[@]}" 'setuptools<80'
  "$here/checks/storage/toy/run.sh" "$work/venv/bin/ert" "$work/$version" design
  keep "$version"
  [ "$version" = 11 ] || continue
  mkdir "$work/11-migrated"
  cp -r "$work/11/storage" "$work/11-migrated"
  "$here/isolated.sh" python "$here/checks/storage/migrate.py" "$work/11-migrated/storage"
  keep 11-migrated
done
