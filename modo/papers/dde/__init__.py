"""DDE (Rodríguez Villalobos and Coello Coello, 2012)."""

from modo.algorithms import DDE
from modo.papers.dde.protocol import study
from modo.papers.paper import PRINTED, Paper

PAPER = Paper(
    name="dde",
    title="DDE (Rodríguez Villalobos and Coello Coello, 2012)",
    study=study,
    quick={
        "runs": 3,
        "evaluations": 600,
        "problems": ["zdt4", "dtlz1", "dtlz2", "dtlz7"],
        "objectives": [2, 3, 4],
    },
    algorithm=DDE,
    published_runs=30,
    year=2012,
    printed={"dde": "dde" + PRINTED},
    names={"delta1": "I_Δ1", "hv": "I_H", "front_delta1": "I_Δ1 of the non-dominated"},
)
