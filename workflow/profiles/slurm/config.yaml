# `riverflux run CONFIG --slurm`. Needs the `slurm` extra.
# The rules state their own memory and time, where no option for another rule can wipe them.
executor: slurm
jobs: 100
latency-wait: 60
seconds-between-status-checks: 5
slurm-init-seconds-before-status-checks: 5
# A job that ran out of memory or time, or lost its node, gets one more try with twice as much.
retries: 1

scheduler: greedy
rerun-incomplete: true
nolock: true
quiet: [rules, host]
