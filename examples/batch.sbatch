#!/bin/sh
# A batch as a Slurm job array. From a folder that every node can see:
#
#   sbatch --wait batch.sbatch filter.yaml --seeds 100 --out runs
#   fss batch filter.yaml --seeds 100 --out runs     # gathers, and does any runs that are left
#
# If a task is cancelled or runs out of time, submit the whole array again: finished runs are kept.
# For more tasks, add --array=1-16 before the name of this script.
#SBATCH --job-name=fss
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=08:00:00

exec fss batch "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}"
