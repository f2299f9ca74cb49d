"""From the scores to the notebooks, tables and figures."""

from modo.replicating import PAPERS

EXHIBIT = f"{plan.figures}/{{paper}}/{{exhibit}}"


rule figure:
    """Draw one figure, without its paper's notebook."""
    input: lambda w: plan.exhibit_inputs(w.paper, w.exhibit)
    output: multiext(EXHIBIT, ".png", ".pdf")
    log: plan.log("figure/{paper}/{exhibit}")
    params: step=plan.command("exhibit")
    message: "{wildcards.paper}: {wildcards.exhibit}"
    shell: "{params.step:q} {wildcards.paper} {wildcards.exhibit} > {log:q} 2>&1"


rule table:
    """Write one table, without its paper's notebook."""
    input: lambda w: plan.exhibit_inputs(w.paper, w.exhibit)
    output: multiext(EXHIBIT, ".csv", ".md", ".tex")
    log: plan.log("table/{paper}/{exhibit}")
    params: step=plan.command("exhibit")
    message: "{wildcards.paper}: {wildcards.exhibit}"
    shell: "{params.step:q} {wildcards.paper} {wildcards.exhibit} > {log:q} 2>&1"


for paper in plan.papers:

    rule:
        """Execute a paper's notebook, which also writes all of its tables and figures."""
        name: f"notebook_{notebook_of(paper)}"
        input: lambda w, paper=paper: notebook_inputs(paper)
        output:
            plan.exhibits(paper),
            pages=report(
                directory(plan.report_folder(paper)),
                patterns=["{kind}/{name}.{ending,png|html}"],
                caption="../report/exhibit.rst",
                category=PAPERS[paper].title,
                subcategory="{kind}",
                labels={"name": "{name}"},
            ),
            notebook=plan.executed(notebook_of(paper)),
        log: plan.log(f"notebook/{paper}")
        params:
            step=plan.command("notebook"),
            name=notebook_of(paper),
            cells=source_digest(notebook_of(paper)),
        priority: 1
        message: "{params.name}: the notebook, tables and figures"
        shell: "{params.step:q} {params.name} {output.notebook:q} > {log:q} 2>&1"


rule notebook:
    """Execute a tutorial."""
    input: lambda w: plan.guide_files(w.guide)
    output: plan.executed("{guide}")
    log: plan.log("notebook/{guide}")
    params: step=plan.command("notebook"), cells=lambda w: source_digest(w.guide)
    priority: 1
    message: "{wildcards.guide}: the notebook"
    shell: "{params.step:q} {wildcards.guide} {output:q} > {log:q} 2>&1"


rule scorecard:
    """Judge every published value and claim, and draw the README's figure."""
    input: [plan.report_files(paper) for paper in plan.papers], "workflow/overview.py"
    output:
        [f"{plan.data}/{name}.csv" for name in ("scorecard", "claims", "counts")],
        f"{plan.figures}/overview.pdf",
        report(f"{plan.figures}/overview.png", "../report/overview.rst", category="All papers"),
    log: plan.log("scorecard")
    params: step=plan.command("scorecard")
    message: "the scorecard"
    shell: "{params.step:q} > {log:q} 2>&1"
