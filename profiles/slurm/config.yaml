# snakemake --workflow-profile profiles/slurm. docs/clusters.md says what the cluster needs.
executor: slurm
jobs: 100
cores: 100
latency-wait: 60
rerun-incomplete: true
nolock: true
scheduler: greedy
show-failed-logs: true
keep-going: true # a mistake in one variant stops nothing else
# A job is due by its key and its receipt, and never by a date. See workflow/receipts.py.
rerun-triggers: [params, code]

# Minutes and MB: several times what the full scale takes here, to allow for slower nodes.
default-resources: { runtime: 15, mem_mb: 2000 } # the notebooks, collect, scorecard and site
set-resources:
  warm: { runtime: 5, mem_mb: 1000 }
  runs: { runtime: 20, mem_mb: 1000 }
  probe: { runtime: 20, mem_mb: 1000 }
  variant: { runtime: 120, mem_mb: 2000 }
  add: { runtime: 120, mem_mb: 2000 }
set-threads:
  add: 2
  variant: 2
