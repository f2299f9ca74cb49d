"""All that the papers' notebooks make their tables, figures and claims with.

Besides the functions there are `STYLE`, matplotlib's settings for all figures; `COLOURS`, by
algorithm; a few named colours; and `ALPHA` and `MIN_RUNS`, which the verdicts use.
"""

from modo.core.drawing import (
    COLOURS,
    STYLE,
    TRUE_FRONT,
    label_axes,
    new_figure,
    panels,
    shared_legend,
)
from modo.core.rows import read_rows, rounded
from modo.papers.marks import marked, with_legend
from modo.papers.paper import coverage_of, covered_by, place_of, published
from modo.papers.plots import Ratio, agreement, dot_rows, published_and_ours, ratio_axis, ratio_rows
from modo.papers.replication import cells_of
from modo.papers.scorecards import (
    INTERPRETATION,
    by_source,
    grid,
    judged_mean,
    matches_of,
    negative_control,
    ours_and_theirs,
    tally,
)
from modo.papers.sketch import BLUE, GREEN, INK, ORANGE, arrow, name_point, plain_axes
from modo.papers.verdicts import MIN_RUNS, Claim, claim_of_wins, grade, listed, published_wins, wins
from modo.study.cells import Text, bold, formatted, number
from modo.study.plots import front_panels, label_objectives, left_out, log_scale
from modo.study.statistics import ALPHA, friedman, holm, rank_sum
from modo.study.table import Table
