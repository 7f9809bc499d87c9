# shellcheck shell=bash
# slurm.sh FOLDER-OF-TODA SCRIPT: the stage `slurm` runs this as root, inside new namespaces.
set -euo pipefail
if [ "$(ip -o link show up | wc -l)" != 0 ]; then
    echo "This must run in a new network namespace" >&2
    exit 1
fi
export PATH=$1:$PATH:/usr/sbin
ip link set lo up
ip address add 127.0.0.2/8 dev lo # getaddrinfo() wants an address besides 127.0.0.1
hostname localhost

folder=$(mktemp -d)
trap '[ $? -eq 0 ] || tail -n 15 "$folder"/*.{log,out}; rm -rf "$folder"' EXIT
cd "$folder"
mkdir state spool
export SLURM_CONF=$folder/slurm.conf
echo CgroupPlugin=cgroup/v1 >cgroup.conf
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$folder/munge.sock,cred_expire=5
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=2
ReturnToService=2
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=all Nodes=ALL Default=YES
END

# wait_for COMMAND...
wait_for() {
    for _ in $(seq 1500); do
        ! "$@" || return 0
        sleep 0.2
    done
    echo "This never came true: $*" >&2
    return 1
}

mungekey --create --keyfile "$folder/munge.key"
munged --foreground --force --key-file "$folder/munge.key" --socket "$folder/munge.sock" \
    --pid-file "$folder/munge.pid" --seed-file "$folder/munge.seed" >munge.log 2>&1 &
wait_for test -S munge.sock
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N localhost >slurmd.log 2>&1 &
node_is_idle() { [ "$(sinfo -h -o %t 2>/dev/null)" = idle ]; }
wait_for node_is_idle

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_oob_tcp_if_include=lo \
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none \
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
# The script is the example itself, with a study of some seconds.
sed 's/--members 100000/--members 3000/' "$2" >job.sh
job=$(sbatch --parsable --ntasks=2 job.sh)

job_has() { [[ $(scontrol show job "$job") =~ $1 ]]; }
has_begun() { [ -e study.ckpt ] || job_has JobState=FAILED; }

# This is the signal that the time limit would send, which Slurm only checks twice a minute.
wait_for has_begun
scancel --batch --signal=USR1 "$job"
wait_for job_has 'JobState=(COMPLETED|FAILED)'
job_has 'JobState=COMPLETED'
job_has 'Restarts=1'
grep 'saved' "slurm-$job.out"

# The unbroken run is the same script, outside Slurm and on one rank.
mkdir unbroken
(cd unbroken && SLURM_NTASKS=1 bash ../job.sh)
cmp study.csv unbroken/study.csv
echo "The requeued job gave the $(wc -l <study.csv) lines of an unbroken run"

srun --ntasks=1 bash -c 'toda --version && toda --version'
srun --ntasks=2 --mpi=none toda --version
