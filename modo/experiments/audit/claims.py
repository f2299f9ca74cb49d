"""The statements that the audit tests. They are ours, and no paper's."""

from typing import NamedTuple

from modo.experiments.audit.protocol import HOSTS, in_form, portability_problems
from modo.papers.replication import Replication
from modo.papers.verdicts import Claim

MAJORITY = 0.51  # the share of the problems that counts as most of them


class Duel(NamedTuple):
    """The statement that an algorithm beats NSGA-II on one form of some problems."""

    text: str
    label: str
    form: str


DEMORS_DUELS = [
    Duel("DEMORS beats NSGA-II on plain ZDT1, 3 and 6 (short budget).", "demors", "plain"),
    Duel("DEMORS still does with the optimum shifted.", "demors", "shifted"),
    Duel("DEMORS still does when it reflects at the bounds.", "demors, reflect", "plain"),
]
DDE_DUELS = [
    Duel("DDE beats NSGA-II on plain DTLZ1 and DTLZ3 (long budget).", "dde", "plain"),
    Duel("DDE still does with F = 0.9.", "dde, F = 0.9", "plain"),
    Duel("DDE still does when it reflects at the bounds.", "dde, reflect", "plain"),
    Duel("DDE still does with aperiodic ripples.", "dde", "aperiodic"),
    Duel("DDE still does with the optimum shifted.", "dde", "shifted"),
]


def _judged(audit: Replication, duels: list[Duel], budget: str, problems: list[str]) -> list[Claim]:
    found = []
    for text, label, form in duels:
        found += audit.claim(text, [label, "nsga2"], "igd_plus", in_form(form, budget, problems))
    return found


def _improves(audit: Replication, host: str, text: str, *n_objs: int) -> list[Claim]:
    """That CGDE's operator improves a framework, with these numbers of objectives."""
    pair, problems = [HOSTS[host], host], portability_problems(*n_objs)
    return audit.claim(f"CGDE's operator improves {text}.", pair, "igd_plus", problems, MAJORITY)


def claims(audit: Replication) -> list[Claim]:
    return [
        *_judged(audit, DEMORS_DUELS, "short", ["zdt1", "zdt3", "zdt6"]),
        *_judged(audit, DDE_DUELS, "long", ["dtlz1", "dtlz3"]),
        *_improves(audit, "moead-de", "MOEA/D-DE on most problems", 2, 3),
        *_improves(audit, "sms-emoa", "SMS-EMOA on most problems", 2, 3),
        *_improves(audit, "nsga2", "NSGA-II on most problems with two objectives", 2),
        *_improves(audit, "nsga2", "NSGA-II on most problems with three objectives", 3),
    ]
