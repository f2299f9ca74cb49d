"""How papers write the names of algorithms, problems and metrics."""

import re
from collections.abc import Mapping

USUAL = {
    "cgde": "CGDE",
    "dde": "DDE",
    "demors": "DEMORS",
    "eps-myde": "ε-MyDE",
    "eps-moea": "ε-MOEA",
    "nsga2": "NSGA-II",
    "nsga2-de": "NSGA-II-DE",
    "moead": "MOEA/D",
    "moead-de": "MOEA/D-DE",
    "spea2": "SPEA2",
    "sms-emoa": "SMS-EMOA",
    "pde": "PDE",
    "ccpso": "CCPSO",
    "moegs": "MO-EGS",
    **{name: name.title() for name in ("kursawe", "deb", "kita", "tamaki", "golinski")},
    **{name: name.upper() for name in ("igd", "gd", "er", "ssc", "sdc")},
    "igd_plus": "IGD+",
    "hv": "hypervolume",
    "igd_normalised": "normalised IGD",
    "igd_plus_normalised": "normalised IGD+",
}


def title(own: Mapping[str, str], label: str) -> str:
    """A label as a paper with these names of its own writes it.

    >>> title({"moead": "MOEA/D-SBX"}, "moead, as printed"), title({}, "dtlz2, 5 objectives")
    ('MOEA/D-SBX, as printed', 'DTLZ2, 5 objectives')
    """
    if label in own:
        return own[label]
    name = re.split(r"[,(+]", label)[0]  # what follows is a change, a setting or a transformation
    rest = label[len(name) :]
    if re.fullmatch(r"(zdt|dtlz|wfg|uf)\d", name):
        name = name.upper()
    return own.get(name, USUAL.get(name, name)) + rest
