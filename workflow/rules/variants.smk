"""Other algorithms under the papers' protocols."""


rule variants:
    """Test each file in variants/ against the papers' committed scores, and write its report."""
    input: plan.variant_targets()


rule variant:
    """Run one variant, and execute its report. A mistake in it is written down, not raised."""
    input: lambda w: plan.variant_inputs(w.variant, after_papers=not only_variants())
    output: plan.variant_notebook("{variant}"), plan.variant_status("{variant}")
    log: plan.log("variant/{variant}")
    params:
        step=plan.command("variant"),
        key=plan.variant_key(),
        files=lambda w: plan.variant_inputs(w.variant, False),
    threads: lambda w: (workflow.cores or 1) if only_variants() else 1
    priority: 1
    message: "variants/{wildcards.variant}.py: running it"
    shell: "{params.step:q} {wildcards.variant} {threads} > {log:q} 2>&1"


rule deliver_variant:
    """Put a variant's report in data/ and figures/, or else fail with its mistake."""
    input: plan.variant_status("{variant}")
    output: plan.variant_report("{variant}")
    log: plan.log("deliver_variant/{variant}")
    params: step=plan.command("deliver")
    message: "variants/{wildcards.variant}.py: the report"
    shell: "{params.step:q} {wildcards.variant} > {log:q} 2>&1"


rule add:
    """Add algorithms of the package to a paper's comparison, under results/."""
    input: [plan.algorithm_files(name) for name in plan.added]
    output: f"{plan.results}/added/{{paper}}/ranks.md"
    log: plan.log("add/{paper}")
    params: step=plan.command("add"), added=plan.added
    threads: workflow.cores or 1
    message: "{wildcards.paper}: adding {params.added}"
    shell: "{params.step:q} {wildcards.paper} {output:q} {params.added:q} > {log:q} 2>&1"
