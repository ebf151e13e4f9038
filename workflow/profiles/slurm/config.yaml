# `riverflux run CONFIG --slurm`. Needs the `slurm` extra.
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

default-resources:
  mem_mb: attempt * 2000
  runtime: attempt * 30

# Beside each rule is the most that one job needs (docs/scale.md says how it was measured). The
# request is at least twice the memory, which leaves room for Snakemake, and five times the time.
set-resources:
  advise: {mem_mb: attempt * 1000, runtime: attempt * 25}  # 377 MB, 267 s
  compare_nomograph: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 198 MB, 2 s
  compare_with_publication: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 193 MB, 1 s
  correct_loads: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 359 MB, 10 s
  correlate_drivers: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 198 MB, 1 s
  describe_records: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 370 MB, 4 s
  draw_advice: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 196 MB, 3 s
  draw_annual_loads: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 488 MB, 43 s
  draw_comparison: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 193 MB, 3 s
  draw_drivers: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 220 MB, 7 s
  draw_nitrogen: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 193 MB, 2 s
  draw_records: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 293 MB, 45 s
  draw_river: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 198 MB, 6 s
  draw_runoff: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 249 MB, 7 s
  draw_sampling: {mem_mb: attempt * 1000, runtime: attempt * 10}  # 318 MB, 78 s
  draw_wrtds: {mem_mb: attempt * 1000, runtime: attempt * 20}  # 244 MB, 189 s
  estimate_loads: {mem_mb: attempt * 2000, runtime: attempt * 30}  # 539 MB, 319 s
  estimate_trends: {mem_mb: attempt * 1000, runtime: attempt * 75}  # 191 MB, 852 s
  fill_gauges: {mem_mb: attempt * 2500, runtime: attempt * 5}  # 1193 MB, 4 s
  gather_advice: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 196 MB, 1 s
  gather_analysis_notes: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 198 MB, 1 s
  gather_daily_flow: {mem_mb: attempt * 1500, runtime: attempt * 5}  # 524 MB, 3 s
  gather_daily_loads: {mem_mb: attempt * 2500, runtime: attempt * 5}  # 1034 MB, 8 s
  gather_indicators: {mem_mb: attempt * 1500, runtime: attempt * 5}  # 639 MB, 7 s
  gather_loads: {mem_mb: attempt * 1500, runtime: attempt * 5}  # 643 MB, 3 s
  gather_models: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 198 MB, 1 s
  gather_months: {mem_mb: attempt * 1500, runtime: attempt * 5}  # 516 MB, 5 s
  gather_runoff: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 239 MB, 1 s
  gather_sampling_error: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 274 MB, 2 s
  gather_trends: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 192 MB, 1 s
  generate_basin: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 180 MB, 1 s
  ingest: {mem_mb: attempt * 2000, runtime: attempt * 5}  # 843 MB, 6 s
  regress_drivers: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 198 MB, 3 s
  relate_nitrogen: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 193 MB, 1 s
  score_methods: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 205 MB, 2 s
  simulate_design: {mem_mb: attempt * 1000, runtime: attempt * 20}  # 373 MB, 188 s
  split_batches: {mem_mb: attempt * 2500, runtime: attempt * 5}  # 1052 MB, 4 s
  summarise_concentrations: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 485 MB, 3 s
  summarise_runoff: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 489 MB, 3 s
  summarise_yields: {mem_mb: attempt * 1500, runtime: attempt * 5}  # 559 MB, 5 s
  write_daily_tables: {mem_mb: attempt * 1000, runtime: attempt * 5}  # 325 MB, 2 s
  write_report: {mem_mb: attempt * 2000, runtime: attempt * 5}  # 856 MB, 38 s
  write_workbook: {mem_mb: attempt * 2000, runtime: attempt * 5}  # 892 MB, 43 s
