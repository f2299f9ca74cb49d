"""From the algorithms to each study's scores. `scores=committed` leaves these rules out."""

JOBS = plan.jobs_folder("{study}")


rule warm:
    """Compile an algorithm once, before the jobs that would each do so."""
    input: lambda w: plan.algorithm_files(w.algorithm)
    output: "results/warm/{algorithm}"
    log: "results/warm/{algorithm}.log"
    wildcard_constraints: algorithm=r"[\w-]+"
    params: step=Plan({}).command("warm")
    priority: 3
    message: "compiling {wildcards.algorithm}"
    shell: "{params.step:q} {wildcards.algorithm:q} {output:q} > {log:q} 2>&1"


rule runs:
    """Run one algorithm on a batch of a study's problems, and score each run."""
    input:
        lambda w: plan.job_files(w.study, w.job),
        # Not ancient(): snakemake would then skip this job's own checks whenever `warm` is due.
        lambda w: plan.warm(w.job),
    output: f"{JOBS}/runs/{{job}}/about.json"
    log: plan.log("runs/{study}/{job}")
    params: step=plan.command("run"), key=lambda w: plan.job_key(w.study, w.job)
    priority: 2
    message: "{wildcards.study}: running {wildcards.job}"
    shell: "{params.step:q} {wildcards.study} {wildcards.job:q} {output:q} > {log:q} 2>&1"


rule probe:
    """Make one of a study's measurements that is no table of runs, such as a calibration."""
    input: lambda w: plan.probe_files(w.study, w.probe)
    output: f"{JOBS}/probes/{{probe}}/about.json"
    log: plan.log("probe/{study}/{probe}")
    params: step=plan.command("measure"), key=lambda w: plan.probe_key(w.study, w.probe)
    priority: 2
    message: "{wildcards.study}: measuring {wildcards.probe}"
    shell: "{params.step:q} {wildcards.study} {wildcards.probe} {output:q} > {log:q} 2>&1"


rule collect:
    """Join the scores of a study's jobs into its folder under data/."""
    input: lambda w: plan.job_outputs(w.study)
    output: plan.score_files("{study}")
    log: plan.log("collect/{study}")
    params: step=plan.command("collect"), jobs=lambda w: plan.job_outputs(w.study)
    priority: 2
    message: "{wildcards.study}: collecting the scores"
    shell: "{params.step:q} {wildcards.study} > {log:q} 2>&1"
