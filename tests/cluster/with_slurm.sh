#!/usr/bin/env bash
# Run a command beside a private single-node Slurm, which starts before it and stops after it:
#
#     sudo tests/cluster/with_slurm.sh COMMAND [ARGUMENT ...]
#
# Needs Debian's slurm-wlm, munge and iproute2. Everything lives in new namespaces, whose only
# network is loopback and whose processes all end with the command.
set -euo pipefail

if [ -z "${RIVERFLUX_SLURM:-}" ]; then
    RIVERFLUX_SLURM=$(mktemp -d)
    export RIVERFLUX_SLURM
    trap 'rm -rf "$RIVERFLUX_SLURM"' EXIT
    unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
    exit
fi

hostname localhost
ip link set lo up
# With 127.0.0.1 alone, the resolver decides that this host has no IPv4.
ip address add 127.0.0.2/8 dev lo

chmod 755 "$RIVERFLUX_SLURM"
mkdir "$RIVERFLUX_SLURM/state" "$RIVERFLUX_SLURM/spool"
(umask 077 && head -c 1024 /dev/urandom >"$RIVERFLUX_SLURM/munge.key")
munged --force --key-file "$RIVERFLUX_SLURM/munge.key" --socket "$RIVERFLUX_SLURM/munge.socket" \
    --pid-file "$RIVERFLUX_SLURM/munge.pid" --log-file "$RIVERFLUX_SLURM/munge.log" \
    --seed-file "$RIVERFLUX_SLURM/munge.seed"

# Snakemake clears SLURM_CONF, so the usual folder is covered up, within these namespaces only.
mount -t tmpfs tmpfs /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=riverflux
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$RIVERFLUX_SLURM/munge.socket
StateSaveLocation=$RIVERFLUX_SLURM/state
SlurmdSpoolDir=$RIVERFLUX_SLURM/spool
SlurmctldPidFile=$RIVERFLUX_SLURM/slurmctld.pid
SlurmdPidFile=$RIVERFLUX_SLURM/slurmd.pid
SlurmctldLogFile=$RIVERFLUX_SLURM/slurmctld.log
SlurmdLogFile=$RIVERFLUX_SLURM/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=86400
KillWait=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
slurmctld
slurmd

for _ in $(seq 150); do
    if [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]; then
        status=0
        "$@" || status=$?
        scontrol shutdown
        exit "$status"
    fi
    sleep 0.2
done
echo "Slurm did not start:" >&2
tail "$RIVERFLUX_SLURM"/*.log >&2
exit 1
