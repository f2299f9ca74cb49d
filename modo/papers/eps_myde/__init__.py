"""eps-MyDE (Santana-Quintero and Coello Coello, 2005), journal and conference."""

from dataclasses import replace

from modo.algorithms import EpsMyDE
from modo.papers.eps_myde.protocol import (
    CONFERENCE,
    GRIDS,
    JOURNAL,
    LITERAL_PDE,
    STANDARD_NSGA2,
    TABLE,
    study,
)
from modo.papers.paper import Paper

CALIBRATED = {
    # The reference fronts were fitted to these.
    *((problem, "eps-myde", "gd") for problem in GRIDS),
    ("kursawe", "nsga2", "er"),
    # Our values of these rest on those fronts: against a dense one they fall by 40% or more.
    *(("golinski", algorithm, "gd") for algorithm in TABLE),
    ("kursawe", "nsga2", "gd"),
    ("kursawe", "eps-moea", "gd"),
    ("kita", "eps-moea", "gd"),
    ("tamaki", "eps-moea", "gd"),
}

JOURNAL_PAPER = Paper(
    name="eps-myde-journal",
    title="eps-MyDE, journal (Santana-Quintero and Coello Coello, 2005)",
    study=study,
    quick={"runs": 3, "evaluations": 400},
    algorithm=EpsMyDE,
    published_runs=20,
    year=2005,
    calibrated=CALIBRATED,
    printed={"eps-myde": JOURNAL, "nsga2": STANDARD_NSGA2, "pde": LITERAL_PDE},
    names={
        "spacing": "S",
        "coverage": "SC",
        "dense_gd": "GD against a dense front",
        "dense_er": "ER against a dense front",
        STANDARD_NSGA2: "NSGA-II, standard",
    },
    has_weak_baseline=True,
)
CONFERENCE_PAPER = replace(
    JOURNAL_PAPER,
    name="eps-myde-conference",
    title="eps-MyDE, conference (Santana-Quintero and Coello Coello, 2005)",
    printed={**JOURNAL_PAPER.printed, "eps-myde": CONFERENCE},
)
