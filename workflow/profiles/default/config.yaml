# The default scheduler slows down on wide graphs.
scheduler: greedy
# A killed run resumes: its unfinished jobs run again.
rerun-incomplete: true
# The workflow holds a lock of its own, which ends with its process.
nolock: true
# One line for each finished job. `--quiet host` brings back each job's files and its reason.
quiet: [rules, host]
