#!/bin/bash
# A Slurm job for two nodes of 32 cores.  Usage: sbatch cluster-job.sh PROBLEM.yaml [OPTIONS]
# Debian 12's StarPU has at most four CPU workers a process, hence eight ranks a node. With one
# built for more (see `ddelm info`), take one rank for each NUMA node.
#SBATCH --job-name=ddelm
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=4
#SBATCH --time=00:30:00
set -euo pipefail

ddelm=${DDELM:-ddelm}
job=ddelm-${SLURM_JOB_ID:-local}
[ $# -gt 0 ] || { echo "usage: sbatch cluster-job.sh PROBLEM.yaml [OPTIONS]" >&2; exit 2; }

# ddelm shares each node's cores out among its ranks, so the launcher need not bind them.
mpirun --bind-to none "$ddelm" solve "$@" --json --trace "$job-trace.json" >"$job.json"
"$ddelm" trace "$job-trace.json" -o "$job.svg"
