#!/usr/bin/env bash
# A Slurm job that puts itself back in the queue until its run is finished:
#
#     sbatch requeue.sbatch /usr/share/fdetd/workflows/run.mk DECK=lwfa.ini OUT=out
#
# Any workflow and any of its variables may follow. It has been tested against mock srun and scontrol
# commands only, not on a real Slurm.
#
#SBATCH --job-name=fdetd
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

walltime=3:50:00 # less than --time, by enough for one step and a checkpoint
max_restarts=100
threads=${SLURM_CPUS_PER_TASK:-1}

out=""
for word in "$@"; do
    [[ $word != OUT=* ]] || out=${word#OUT=}
done
if [[ ! $out ]]; then
    echo "usage: sbatch requeue.sbatch WORKFLOW.mk DECK=FILE OUT=FOLDER [NAME=VALUE...]" >&2
    exit 2
fi

rm -f -- "$out/stopped"
make WALLTIME=$walltime THREADS="$threads" LAUNCH="srun --ntasks=1 --cpus-per-task=$threads" -f "$@" && exit

# A run that failed would fail again. One that ran out of time has left this file.
[[ -f $out/stopped ]] || exit 1
if ((${SLURM_RESTART_COUNT:-0} >= max_restarts)); then
    echo "Still unfinished after $max_restarts restarts: submit it again to go on." >&2
    exit 1
fi
scontrol requeue "$SLURM_JOB_ID"
