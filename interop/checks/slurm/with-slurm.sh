#!/usr/bin/env bash
# Usage: with-slurm.sh FOLDER COMMAND [ARGUMENT...]
# Runs a command beside a one-machine Slurm, whose files go in FOLDER. All is in new namespaces: the network has only
# loopback, and when the command ends or this script is killed, the kernel ends every process in them.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

if [ $$ -ne 1 ] || [ "$1" != --inside ]; then
  [ "$(id -u)" -eq 0 ] || { echo "slurmd needs root, to start jobs as their users" >&2 && exit 1; }
  exec "$here/../../isolated.sh" unshare --uts --ipc --pid --mount-proc --kill-child bash "$0" --inside "$@"
fi

mkdir -p "$2"/{state,spool}
folder=$(realpath "$2")
shift 2
trap 'exit 143' TERM INT
sbin() { PATH=$PATH:/usr/sbin:/sbin "$@"; }

# Slurm looks names up only for a machine that has an address other than 127.0.0.1.
sbin ip address add 127.0.0.2/8 dev lo
hostname localhost

# The node claims more cores than it may have, so that jobs run side by side on any machine.
export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONFIG
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=60
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3
PartitionName=normal Nodes=localhost Default=YES State=UP
CONFIG

wait_until() {
  for _ in {1..600}; do
    "$@" && return
    sleep 0.1
  done
  echo "Slurm did not start: $* failed" >&2
  tail -n 20 "$folder"/*.log >&2
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
sbin munged --foreground --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed" &>"$folder/munged.log" &
wait_until test -S "$folder/munge.socket"
sbin slurmctld -D &>"$folder/slurmctld.log" &
sbin slurmd -D &>"$folder/slurmd.log" &
wait_until node_is_idle

"$@" &
wait $!
