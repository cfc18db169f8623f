#!/usr/bin/env bash
# Installs the real neighbours that the interop checks run against. Safe to repeat: a part is
# installed again only when its pinned versions change. Source env.sh to use the result.
#
#   venv/    ERT, Jupyter, pyarrow, DuckDB and the Python peers (requirements/venv.txt)
#   webviz/  webviz-subsurface, apart so that it does not constrain ERT (requirements/webviz.txt)
#   old-ert/ ERT 14.6, for its storage (requirements/old-ert.txt)
#   subscript/ subscript alone, for the Python of venv/ (requirements/subscript.txt)
#   tslab/   tslab, whose kernels are registered in venv/ only
#   puppeteer/ Puppeteer, which drives the browsers
#
# These go under $FMU_FRAMES_INTEROP (default ~/.cache/fmu-frames/interop). OPM Flow, OPM's tools,
# Chromium, Firefox, Slurm, munge and iproute2 come from Debian when they are missing, which needs root or sudo.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$here/env.sh"
root=$FMU_FRAMES_INTEROP
UV=uv==0.13.15
TSLAB=tslab@1.0.22
PUPPETEER=puppeteer-core@24.43.1
as_root=()
[ "$(id -u)" -eq 0 ] || as_root=(sudo)

fail() {
  echo "interop/setup.sh: $*" >&2
  exit 1
}

# Downloads fail now and then.
retry() {
  "$@" || { sleep 5 && "$@"; } || { sleep 20 && "$@"; }
}

# Debian starts a package's daemon when it is installed, unless policy-rc.d forbids that. The Slurm check starts daemons
# of its own, in namespaces, so the system's must not run.
without_starting_daemons() (
  policy=/usr/sbin/policy-rc.d
  if [ ! -e "$policy" ]; then
    trap '"${as_root[@]}" rm -f "$policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin "$policy"
  fi
  "$@"
)

# disable_daemons PACKAGE...: nor may those that were just installed start at the next boot.
disable_daemons() {
  local package
  for package; do
    case $package in
      munge | slurmctld | slurmd) "${as_root[@]}" /usr/sbin/update-rc.d "$package" disable ;;
    esac
  done
}

install_debian_packages() {
  local missing=() pair
  for pair in flow:libopm-simulators-bin convertECL:libopm-common-bin chromium:chromium firefox-esr:firefox-esr \
    ip:iproute2 munged:munge slurmctld:slurmctld slurmd:slurmd sbatch:slurm-client; do
    PATH="$PATH:/usr/sbin:/sbin" command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  command -v apt-get >/dev/null || fail "install the equivalents of these Debian packages: ${missing[*]}"
  echo "Installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  retry "${apt[@]}" update
  without_starting_daemons retry "${apt[@]}" install -y --no-install-recommends "${missing[@]}" fonts-dejavu-core >/dev/null
  disable_daemons "${missing[@]}"
}

# A pyenv shim is on PATH even when its version is not selected, so each candidate is run.
find_python() {
  local candidate
  for candidate in python3.12 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.12*/bin/python3.12; do
    "$candidate" -c 'import sys; print(sys._base_executable)' 2>/dev/null && return
  done
  fail "Python 3.12 is needed, on PATH as python3.12 or installed with pyenv"
}

# Each folder holds a stamp, written last, of what was asked for.
is_current() { [ "$(cat "$root/$1/.installed" 2>/dev/null)" = "$2" ]; }
stamp() { echo "$2" >"$root/$1/.installed"; }

install_uv() {
  is_current uv "$UV" && "$root/uv/bin/python" -c '' 2>/dev/null && return
  "$1" -m venv --clear "$root/uv"
  retry "$root/uv/bin/pip" install --quiet "$UV"
  stamp uv "$UV"
}

# install_venv NAME MODULES: the modules are imported to prove that the installation works.
install_venv() {
  local requirements="$here/requirements/$1.txt" venv="$root/$1" wanted python
  wanted=$(sha256sum <"$requirements")
  is_current "$1" "$wanted" && [ -x "$venv/bin/python" ] && return
  echo "Installing Python packages in $venv"
  python=$(find_python)
  install_uv "$python"
  [ -x "$venv/bin/python" ] || "$root/uv/bin/uv" venv --quiet --clear --python "$python" "$venv"
  retry "$root/uv/bin/uv" pip sync --quiet --system-certs --python "$venv" "$requirements"
  "$venv/bin/python" -W ignore -c "import $2"
  stamp "$1" "$wanted"
}

# Only its presentvalue is used, which needs nothing that venv/ lacks.
install_subscript() {
  local requirements="$here/requirements/subscript.txt" python="$root/venv/bin/python" wanted
  wanted=$(sha256sum <"$requirements")
  is_current subscript "$wanted" && return
  echo "Installing subscript in $SUBSCRIPT_PATH"
  install_uv "$(find_python)"
  retry "$root/uv/bin/uv" pip sync --quiet --system-certs --python "$python" --target "$SUBSCRIPT_PATH" "$requirements"
  PYTHONPATH=$SUBSCRIPT_PATH "$python" -W ignore -c 'import subscript.presentvalue.presentvalue'
  stamp subscript "$wanted"
}

# install_npm NAME PACKAGE MODULE: the module is loaded to prove that the installation works.
# tslab finds Node's types only in its own node_modules, hence the shallow layout.
# zeromq ships its binaries, so no install script has to run.
install_npm() {
  local wanted=(--install-strategy=shallow --ignore-scripts "$2") folder="$root/$1"
  is_current "$1" "${wanted[*]}" && return
  echo "Installing $2 in $folder"
  rm -rf "$folder"
  mkdir "$folder"
  echo '{ "private": true }' >"$folder/package.json"
  (cd "$folder" && retry npm install --loglevel=error --no-audit --no-fund "${wanted[@]}")
  (cd "$folder/node_modules/${2%@*}" && node -e "require('$3')")
  stamp "$1" "${wanted[*]}"
}

# `tslab install` needs IPython, only to write this file.
register_kernel() {
  local folder="$root/venv/share/jupyter/kernels/$1"
  mkdir -p "$folder"
  node -e '
    const [program, display_name, language] = process.argv.slice(1);
    const argv = [program, "kernel", "--config-path", "{connection_file}"];
    if (language === "javascript") argv.push("--js");
    console.log(JSON.stringify({ argv, display_name, language }));
  ' "$root/tslab/node_modules/.bin/tslab" "$2" "${2,,}" >"$folder/kernel.new"
  mv "$folder/kernel.new" "$folder/kernel.json"
}

mkdir -p "$root"
exec 9>"$root/.lock"
flock 9

install_debian_packages
install_venv venv 'ert.storage, duckdb, fmu.ensemble, fmu.tools.sensitivities, nbclient, opm.io.ecl, pyarrow, res2df, resdata.summary'
install_venv webviz webviz_subsurface._providers.ensemble_summary_provider.ensemble_summary_provider_factory
install_venv old-ert ert.storage
install_subscript
install_npm tslab "$TSLAB" zeromq
install_npm puppeteer "$PUPPETEER" puppeteer-core
register_kernel tslab TypeScript
register_kernel jslab JavaScript
echo "The interop tools are ready in $root"
