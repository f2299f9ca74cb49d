"""The study of `auto`."""

from modo.experiments.default_optimizer.protocol import study
from modo.papers.paper import Paper

PAPER = Paper(
    name="default-optimizer",
    title="The default optimiser",
    study=study,
    quick={
        "runs": 2,
        "evaluations": 200,
        "problems": ["zdt3", "kita", "zdt4"],
        "algorithms": ["nsga2", "cgde"],
    },
)
