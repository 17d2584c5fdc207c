#!/bin/bash
# Runs the workflow on a Slurm of one node, kills a job midway, and compares the results with those of elute run.
# It needs root, Go, and Debian's slurm-wlm, snakemake and iproute2. Slurm gets a network of its own, which has only loopback.
set -euo pipefail
if [ "${1:-}" != inside ]; then
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  (cd "$(dirname "$0")/.." && go build -o "$work/elute" ./cmd/elute)
  # All that is started in there ends with it.
  unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" inside "$work"
  exit
fi
cd "$2"
chmod 755 .
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with only 127.0.0.1, Slurm's lookups take it that there is no IPv4

mkdir spool state
mungekey --create --keyfile="$PWD/munge.key"
munged --foreground --force --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" 2>munge.log &
export SLURM_CONF=$PWD/slurm.conf
cat >slurm.conf <<END
ClusterName=try
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=localhost Default=YES State=UP
END
sleep 1
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
for _ in {1..15}; do
  [ "$(timeout 2 sinfo --noheader --format=%T 2>/dev/null)" = idle ] && break
  sleep 1
done
[ "$(timeout 2 sinfo --noheader --format=%T)" = idle ] || { tail ./*.log; exit 1; }

./elute simulate -o raw --runs 32 >/dev/null 2>&1
./elute run "$PWD/raw" -o whole --samples raw/samples.csv >/dev/null 2>&1
./elute stage plan raw -o staged --samples raw/samples.csv --parts 2 --shards 3
(cd staged/stages && snakemake --profile slurm --config threads=1) >snakemake.log 2>&1 &
workflow=$!

# The first job to index has begun once it has written a file.
until compgen -G 'staged/index/*.idx' >/dev/null; do
  kill -0 $workflow || { cat snakemake.log; exit 1; }
  sleep 0.05
done
victim=$(squeue --noheader --states=running --format=%i | head -1)
scancel --full --signal=KILL "$victim"
wait $workflow || { cat snakemake.log; exit 1; }

squeue --states=all --sort=i --format='%.5i %.14j %.10T %.5C %.10m %.10l'
grep -q 'Trying to restart' snakemake.log || { echo "job $victim was not retried"; exit 1; }
diff --recursive --brief --exclude=index --exclude=stages whole staged
echo "Job $victim was killed and retried, and the results are those of elute run."
