"""Which of the papers' wins survive a change of benchmark."""

from modo.experiments.audit.protocol import PORTABILITY, study, with_objectives
from modo.papers.paper import Paper

NAMES = {"cgde in moead": "CGDE in MOEA/D", "cgde in sms-emoa": "CGDE in SMS-EMOA"} | {
    with_objectives(problem, n_obj): with_objectives(problem.upper(), n_obj)
    for n_obj, problems in PORTABILITY.items()
    for problem in problems
}

PAPER = Paper(
    name="audit",
    title="Audit of the papers' wins",
    study=study,
    quick={"runs": 3, "evaluations": 700, "problems": ["zdt1", "zdt4"], "portability": 1},
    names=NAMES,
)
