"""The figures of the study of the default optimiser."""

from matplotlib.figure import Figure

from modo.core.drawing import COLOURS, TRUE_FRONT, new_figure, styled
from modo.experiments.default_optimizer.standings import mean_ranks, standings
from modo.papers.replication import Replication

PEER_COLOUR = "#777777"


@styled
def _ranks(replication: Replication) -> Figure:
    """A panel for each budget. A rival outside the band differs significantly from the best."""
    tables = standings(replication)
    figure = new_figure(3 * max(len(tables), 1), 2.4)
    for place, (budget, table) in enumerate(tables.items(), start=1):
        ranks, critical = mean_ranks(table)
        ax = figure.add_subplot(1, len(tables), place)
        best = min(ranks.values())
        if len(ranks) > 1:
            ax.axvspan(best, best + critical, color=TRUE_FRONT, alpha=0.3, linewidth=0)
        for row, (name, rank) in enumerate(ranks.items()):
            ax.plot([rank], [row], "o", color=COLOURS.get(name, PEER_COLOUR))
        ax.set_yticks(range(len(ranks)), map(replication.comparison.title, ranks))
        ax.set_ylim(len(ranks) - 0.5, -0.5)
        ax.set_xlim(0.8, len(ranks) + 0.2)
        ax.set_xticks(range(1, len(ranks) + 1))
        ax.set_xlabel("mean rank")
        ax.set_title(f"{budget:,} evaluations")
    return figure


FIGURES = {"default-optimizer": {"ranks": _ranks}}
