"""From the scores to the notebooks, tables and figures."""

EXHIBIT = f"{plan.figures}/{{paper}}/{{exhibit}}"


for kind, endings in {"figure": ("png", "pdf"), "table": ("csv", "md", "tex")}.items():

    rule:
        """Make one table or figure from its cell, without executing the rest of the notebook."""
        name: kind
        input: earlier_jobs("exhibit")
        output:
            kept(plan.receipt("exhibit", "{paper}", "{exhibit}")),
            kept(*(f"{EXHIBIT}.{ending}" for ending in endings)),
        log: plan.log("exhibit/{paper}/{exhibit}")
        params: step=plan.command("exhibit"), key=key("exhibit")
        message: "{wildcards.paper}: {wildcards.exhibit}"
        shell: "{params.step:q} {wildcards.paper} {wildcards.exhibit} > {log:q} 2>&1"


for paper in plan.papers:

    rule:
        """Execute a paper's notebook, which also writes all of its tables and figures."""
        name: f"notebook_{notebook_of(paper)}"
        input: earlier_jobs("notebook", notebook_of(paper))
        output:
            kept(plan.receipt("notebook", notebook_of(paper)), plan.executed(notebook_of(paper))),
            pages=report(
                directory(plan.report_folder(paper)),
                patterns=["{kind}/{name}.{ending,png|html}"],
                caption="../report/exhibit.rst",
                category=PAPERS[paper].title,
                subcategory="{kind}",
                labels={"name": "{name}"},
            ),
        log: plan.log(f"notebook/{paper}")
        params:
            step=plan.command("notebook"),
            name=notebook_of(paper),
            key=key("notebook", notebook_of(paper)),
        priority: 1
        message: "{params.name}: the notebook, tables and figures"
        shell: "{params.step:q} {params.name} > {log:q} 2>&1"


rule notebook:
    """Execute a tutorial."""
    input: earlier_jobs("notebook")
    output: kept(plan.receipt("notebook", "{guide}"), plan.executed("{guide}"))
    log: plan.log("notebook/{guide}")
    params: step=plan.command("notebook"), key=key("notebook")
    priority: 1
    message: "{wildcards.guide}: the notebook"
    shell: "{params.step:q} {wildcards.guide} > {log:q} 2>&1"


rule scorecard:
    """Judge every published value and claim, and draw the README's figure."""
    input: earlier_jobs("scorecard")
    output:
        kept(plan.receipt("scorecard"), f"{plan.figures}/overview.pdf"),
        kept(*(f"{plan.data}/{name}.csv" for name in ("scorecard", "claims", "counts"))),
        report(update(f"{plan.figures}/overview.png"), "../report/overview.rst", category="All papers"),
    log: plan.log("scorecard")
    params: step=plan.command("scorecard"), key=key("scorecard")
    message: "the scorecard"
    shell: "{params.step:q} > {log:q} 2>&1"


for step in ("cells_to_reference", "reference_to_cells"):

    rule:
        """Copy an edit between a notebook's `algorithm` cells and its file in modo/reference/."""
        name: step
        localrule: True
        log: plan.log(step)
        params: step=plan.command(step, "papers")
        message: "copying the algorithm"
        shell: "{params.step:q} > {log:q} 2>&1"
