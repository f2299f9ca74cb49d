"""Other algorithms under the papers' protocols."""


rule variants:
    """Test each file in variants/ against the papers' committed scores, and write its report."""
    input: plan.variant_targets()


rule variant:
    """Run one variant, and write its report. A mistake in it is written down, not raised."""
    input: earlier_jobs("variant")
    output: kept(plan.receipt("variant", "{variant}"), plan.variant_notebook("{variant}"))
    log: plan.log("variant/{variant}")
    params: step=plan.command("variant"), crashed=plan.command("crashed"), key=key("variant")
    threads: lambda w: (workflow.cores or 1) if only_variants() else 1
    priority: 1
    message: "variants/{wildcards.variant}.py: running it"
    shell:
        "{params.step:q} {wildcards.variant} {threads} > {log:q} 2>&1"
        " || {params.crashed:q} {wildcards.variant} >> {log:q} 2>&1"


def variants_receipt(wildcards):
    """A mistake that a rebuild of the site has left is told now."""
    if plan.error_file(wildcards.variant).exists():
        internals.force(workflow, plan.receipt("check_variant", wildcards.variant))
    return plan.receipt("variant", wildcards.variant)


rule deliver_variant:
    """Fail with a variant's mistake, if it has one."""
    input: variants_receipt
    output: kept(plan.receipt("check_variant", "{variant}"), *plan.variant_report("{variant}"))
    log: plan.log("deliver_variant/{variant}")
    params:
        step=[sys.executable, "workflow/check_variant.py"],
        error=lambda w: plan.error_file(w.variant).as_posix(),
    message: "variants/{wildcards.variant}.py: the report"
    shell: "{params.step:q} {params.error:q} {output[0]:q} > {log:q} 2>&1"


rule add:
    """Add algorithms of the package to a paper's comparison, under results/."""
    input: earlier_jobs("add")
    output: kept(plan.receipt("add", "{paper}"), f"{plan.results}/added/{{paper}}/ranks.md")
    log: plan.log("add/{paper}")
    params: step=plan.command("add", "add"), key=key("add")
    threads: workflow.cores or 1
    message: "{wildcards.paper}: adding " + ", ".join(plan.added)
    shell: "{params.step:q} {wildcards.paper} > {log:q} 2>&1"
