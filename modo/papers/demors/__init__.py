"""DEMORS (Hernández-Díaz et al., 2006)."""

from modo.algorithms import DEMORS
from modo.papers.demors.protocol import HALF_BOX, study
from modo.papers.demors.scale import FITTED_TO_SSC, UPPER
from modo.papers.paper import PRINTED, Paper

PAPER = Paper(
    name="demors",
    title="DEMORS (Hernández-Díaz et al., 2006)",
    study=study,
    quick={"runs": 3, "evaluations": 600, "problems": ["zdt1", "zdt4", "dtlz2"]},
    algorithm=DEMORS,
    published_runs=30,
    year=2006,
    # Epsilon was fitted on every problem, also where that fit was then set aside.
    calibrated={(problem, "nsga2", "epsilon") for problem in UPPER}
    | {(problem, "nsga2", "ssc") for problem in FITTED_TO_SSC},
    printed={"demors": "demors" + PRINTED},
    names={
        "epsilon": "Iε+",
        "raw_epsilon": "Iε+ in raw objectives",
        "raw_hv": "Hypervolume in raw objectives",
        HALF_BOX: "ZDT4 on [0, 5]",
    },
)
