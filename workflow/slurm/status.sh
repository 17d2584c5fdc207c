#!/bin/sh
# Tells Snakemake how a job stands, without needing Slurm's accounting.
# A job that Slurm has forgotten counts as done: Snakemake then looks for its output.
state=$(squeue --noheader --states=all --jobs="${1%%;*}" --format=%T 2>&1)
case $state in
COMPLETED | "" | *"Invalid job id"*) echo success ;;
FAILED | CANCELLED | TIMEOUT | OUT_OF_MEMORY | NODE_FAIL | BOOT_FAIL | DEADLINE | PREEMPTED) echo failed ;;
*) echo running ;; # or the controller has not answered
esac
