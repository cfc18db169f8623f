#!/usr/bin/env bash
# Usage: interop/isolated.sh COMMAND [ARGUMENT...]
# Runs a command in a new network namespace that has only loopback. ERT probes the network for its
# own address and opens ports, so it is always run through this. So are Slurm's daemons.
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 COMMAND [ARGUMENT...]" >&2
  exit 2
fi

namespaces=(--net)
[ "$(id -u)" -eq 0 ] || namespaces+=(--map-root-user)
exec unshare "${namespaces[@]}" -- sh -c 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"' sh "$@"
