# For Snakemake 7. Add your --partition or --account to sbatch.
cluster: >-
  mkdir -p logs && sbatch --parsable --job-name=elute-{rule} --output=logs/slurm-%j.txt
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
cluster-status: status.sh
cluster-cancel: scancel
jobs: 100
max-status-checks-per-second: 2
# A shared disk may be slow to show another node's file.
latency-wait: 60
rerun-incomplete: true
