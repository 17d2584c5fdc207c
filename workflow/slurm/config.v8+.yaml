# For Snakemake 8 and later, with snakemake-executor-plugin-slurm. Name your partition or account under default-resources.
executor: slurm
jobs: 100
latency-wait: 60
rerun-incomplete: true
