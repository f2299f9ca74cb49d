"""What the name of a column says about it. The patterns are for what `key_of` gives."""

import re

Pattern = re.Pattern[str]

_NUMBERED = "(id|no|nr|num|number|index)?"

OBJECTIVE = re.compile(r"(f|obj|objective)\d+")
VARIABLE = re.compile(r"(x|var|variable|param|parameter|dv|decisionvariable)\d+")
RUN = re.compile(
    r"(run|seed|set|trial|rep|repeat|repetition|replicate|replication|execution)" + _NUMBERED
)
ALGORITHM = re.compile(
    r"(algorithm|algo?|method|solver|optimi[sz]er|config|configuration)(id|name)?"
)
PROBLEM = re.compile(r"(problem|instance)(id|name)?")
# Whole numbers under such a name identify the rows.
IDENTIFIER = re.compile(r"|unnamed\d+|id|idx|index|no|nr|row(names)?|(point|solution)" + _NUMBERED)
NOTE = re.compile(r"name|label|notes?|comments?|remarks?|date")
# The rest are left out beside f1 and f2, but elsewhere may be objectives.
PROGRESS = re.compile(r"n?f?evals?|evaluations?|nfe|gen|generation|iter|iteration|step|epoch")
COUNTER = re.compile(PROGRESS.pattern + "|rank|front|number|num|individual")
CONSTRAINT = re.compile(r"(g|cv|constr|constraint)\d*|(con|const)\d+")
BESIDE = re.compile(r"x|y|z|h\d*|var|variable|crowding(distance)?")
# These say outright which rows are infeasible.
VIOLATION = re.compile(r"(overall|total)?(constraints?|constr)violations?")
FEASIBLE = re.compile(r"(is)?feasible")
STATE = re.compile(r"(trial)?(state|status)")
# A cell, and not a name: it marks a row that is no point.
SUMMARY = re.compile(r"(grand|sub)?total|sum|mean|average|median")

# Optuna's and Ray Tune's, for names as they are written.
TRIAL_VALUE = re.compile(r"values([_ ].+)?", re.IGNORECASE)
TRIAL_PARAMETER = re.compile(r"(params?[_ ]|config/).+", re.IGNORECASE)
TRIAL_CONSTRAINT = re.compile(r"system_attrs_constraints(:.*)?")


def key_of(name: str) -> str:
    """In lower case, and without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def is_named(name: str, *patterns: Pattern) -> bool:
    return any(pattern.fullmatch(key_of(name)) for pattern in patterns)


def is_variable(name: str) -> bool:
    return is_named(name, VARIABLE) or bool(TRIAL_PARAMETER.fullmatch(name))


def is_summary(cell: str) -> bool:
    return cell[:1].isalpha() and is_named(cell, SUMMARY)
