"""The algorithms by name."""

from modo.algorithms.auto.method import Auto
from modo.algorithms.base import Algorithm
from modo.algorithms.baselines.ccpso import CCPSO
from modo.algorithms.baselines.eps_moea import EpsMOEA
from modo.algorithms.baselines.moead import MOEAD, MOEADDE
from modo.algorithms.baselines.moegs import MOEGS
from modo.algorithms.baselines.nsga2 import NSGA2, NSGA2DE
from modo.algorithms.baselines.pde import PDE
from modo.algorithms.baselines.sms_emoa import SMSEMOA
from modo.algorithms.baselines.spea2 import SPEA2
from modo.algorithms.cgde import CGDE
from modo.algorithms.dde.method import DDE
from modo.algorithms.demors.method import DEMORS
from modo.algorithms.demors.rough_sets import RoughSets
from modo.algorithms.eps_myde.method import EpsMyDE
from modo.core.checks import known

ALGORITHMS: dict[str, type[Algorithm]] = {
    "auto": Auto,
    "eps-myde": EpsMyDE,
    "demors": DEMORS,
    "dde": DDE,
    "cgde": CGDE,
    "nsga2": NSGA2,
    "nsga2-de": NSGA2DE,
    "pde": PDE,
    "eps-moea": EpsMOEA,
    "sms-emoa": SMSEMOA,
    "moead": MOEAD,
    "moead-de": MOEADDE,
    "spea2": SPEA2,
    "ccpso": CCPSO,
    "moegs": MOEGS,
}

# The driver takes these classes on trust, as the tests hold them to the contract. It checks the
# steps of any other, a subclass of these included.
TRUSTED = {Auto, EpsMyDE, DEMORS, RoughSets, DDE, CGDE, NSGA2, NSGA2DE, PDE, EpsMOEA, SMSEMOA}
TRUSTED |= {MOEAD, MOEADDE, SPEA2, CCPSO, MOEGS}

AlgorithmLike = str | Algorithm | type[Algorithm]


def get_algorithm(algorithm: AlgorithmLike) -> Algorithm:
    """An algorithm with its settings, from a name, a class or itself."""
    if isinstance(algorithm, Algorithm):
        return algorithm
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        return algorithm()
    return ALGORITHMS[known("algorithm", algorithm, ALGORITHMS)]()


def class_of(algorithm: Algorithm) -> type:
    """That of the code that searches, which for a pymoo algorithm is not our adaptor."""
    return type(getattr(algorithm, "pymoo_algorithm", algorithm))


def name_of(algorithm: Algorithm) -> str:
    kind = class_of(algorithm)
    return next((name for name, entry in ALGORITHMS.items() if entry is kind), kind.__name__)
