"""CGDE (Qiu, Xu and Tan, 2014)."""

from modo.algorithms import CGDE
from modo.papers.cgde.protocol import AS_PRINTED, CAUSES, PARTS, QUICK, study
from modo.papers.paper import Paper

# Table I's headings. CGDE's variants keep the short name.
NAMES = {"cgde": "CGDE-NSGA-II", "nsga2": "NSGA-II(SBX)", "moead": "MOEA/D(SBX)", "moegs": "MOEGS"}
NAMES |= {label: label.replace("cgde", "CGDE") for label in [*PARTS, *CAUSES]}

PAPER = Paper(
    name="cgde",
    title="CGDE (Qiu, Xu and Tan, 2014)",
    study=study,
    quick=QUICK,
    algorithm=CGDE,
    published_runs=30,
    year=2014,
    printed=AS_PRINTED,
    names=NAMES,
)
