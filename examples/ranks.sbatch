#!/usr/bin/env bash
# A Slurm job that splits one run among nodes, and puts itself back in the queue until the run is finished:
#
#     sbatch ranks.sbatch lwfa.ini -d out
#
# It has been tested with mock srun and scontrol commands that start Open MPI's ranks, not on a real Slurm.
#
#SBATCH --job-name=fdetd
#SBATCH --nodes=8
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=32
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
srun --mpi=pmix --cpus-per-task="$OMP_NUM_THREADS" --kill-on-bad-exit \
    fd-run "$@" --continue --walltime "${WALLTIME:-3:50:00}"
status=$?

# Only a run that was stopped in good order goes back in the queue.
((status == 75)) || exit "$status"
scontrol requeue "$SLURM_JOB_ID"
