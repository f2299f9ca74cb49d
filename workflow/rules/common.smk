"""What the rules ask about the targets of this call."""


def asks_only_for(folder):
    """Whether every target is in such a folder. snakemake knows them once it has read this file."""
    targets = workflow.dag_settings.targets
    return bool(targets) and all(folder in Path(target).parts for target in targets)


def only_variants():
    return asks_only_for("variants")


def notebook_inputs(paper):
    if asks_only_for("figures"):  # snakemake then turns to the rules `figure` and `table`
        raise WorkflowError("A single figure or table needs no notebook.")
    return plan.report_files(paper)


def published_notebooks(_):
    if found := disagreements(plan.papers):
        raise WorkflowError(" ".join(["Nothing is published while these disagree.", *found]))
    if plan.results != "results/full":
        raise WorkflowError("Only results with the papers' own runs and evaluations are published.")
    return [plan.executed(name) for name in plan.notebooks + ["variant"] * plan.has_all_papers]
