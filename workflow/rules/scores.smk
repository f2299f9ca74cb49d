"""From the algorithms to each study's scores. `scores=committed` leaves these rules out."""


rule warm:
    """Compile an algorithm once, before the jobs that would each do so."""
    input: earlier_jobs("warm")
    output: plan.receipt("warm", "{algorithm}")
    log: plan.log("warm/{algorithm}")
    params: step=plan.command("warm"), key=key("warm")
    priority: 3
    message: "compiling {wildcards.algorithm}"
    shell: "{params.step:q} {wildcards.algorithm:q} > {log:q} 2>&1"


rule runs:
    """Run one algorithm on a batch of a study's problems, and score each run."""
    input: earlier_jobs("run")
    output: plan.receipt("run", "{study}", "{job}")
    log: plan.log("runs/{study}/{job}")
    params: step=plan.command("run"), key=key("run")
    priority: 2
    message: "{wildcards.study}: running {wildcards.job}"
    shell: "{params.step:q} {wildcards.study} {wildcards.job:q} > {log:q} 2>&1"


rule probe:
    """Make one of a study's measurements that is no table of runs, such as a calibration."""
    input: earlier_jobs("measure")
    output: plan.receipt("measure", "{study}", "{probe}")
    log: plan.log("probe/{study}/{probe}")
    params: step=plan.command("measure"), key=key("measure")
    priority: 2
    message: "{wildcards.study}: measuring {wildcards.probe}"
    shell: "{params.step:q} {wildcards.study} {wildcards.probe} > {log:q} 2>&1"


rule collect:
    """Join the scores of a study's jobs into its folder under data/."""
    input: earlier_jobs("collect")
    output: kept(plan.receipt("collect", "{study}"), *plan.score_files("{study}"))
    log: plan.log("collect/{study}")
    params: step=plan.command("collect"), key=key("collect")
    priority: 2
    message: "{wildcards.study}: collecting the scores"
    shell: "{params.step:q} {wildcards.study} > {log:q} 2>&1"
