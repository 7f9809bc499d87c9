#!/bin/bash
#SBATCH --ntasks=32
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

study=(--ends periodic --particles 256 --data thermal --temperature 1 --pressure 0
       --method sb3a --dt 0.25 --time 1000 --correlate p --every 25 --max-lag 100
       --members 100000 --seed 1 --streams independent)
[ -e study.ckpt ] && study=(--resume study.ckpt)

# In the background, since the shell runs a trap only between commands.
mpirun -n "$SLURM_NTASKS" toda solve "${study[@]}" --threads 1 \
    --checkpoint study.ckpt --output study.csv &
job=$!

# Two minutes before the limit, Slurm signals this script, and mpirun passes that on.
trap 'kill -USR1 $job' USR1
wait $job
status=$?
if [ $status -gt 128 ]; then
    wait $job
    status=$?
fi

# 138 means that toda has saved and stopped for SIGUSR1.
[ $status -eq 138 ] && exec scontrol requeue "$SLURM_JOB_ID"
exit $status
