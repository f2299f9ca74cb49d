"""DDE (Rodríguez Villalobos and Coello Coello, 2012)."""

from modo.algorithms import DDE
from modo.papers.dde import tables
from modo.papers.dde.claims import claims
from modo.papers.dde.protocol import study
from modo.papers.paper import PRINTED, Paper
from modo.papers.scorecards import tally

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
    claims=claims,
    tables={
        "verdicts": tally,
        "table-1": tables.table_1,
        "table-2": tables.table_2,
        "table-3": tables.table_3,
        "table-4": tables.table_4,
        "as-printed": tables.as_printed,
        "ablation": tables.ablation,
        "misses": tables.misses,
        "forced-variable": tables.forced_variable,
        "dtlz1-size": tables.dtlz1_size,
        "resolution": tables.resolution,
        "scaling": tables.scaling,
        "share": tables.share,
        "timings": tables.timings,
        "fidelity": tables.fidelity,
    },
    algorithm=DDE,
    published_runs=30,
    year=2012,
    printed={"dde": "dde" + PRINTED},
    names={"delta1": "I_Δ1", "hv": "I_H", "front_delta1": "I_Δ1 of the non-dominated"},
    finding="With one line of its pseudocode mended, DDE stays within 5% of SMS-EMOA's hypervolume "
    "(estimated above four objectives) up to ten objectives, in far less time, as claimed. Its "
    "ZDT4 result is reproduced only if a second line is changed too.",
)
