"""How often an unchanged subclass of a paper's algorithm differs significantly from it.

    python benchmarks/false_wins.py [SEEDS] [RUNS]

For each seed, the two are run on all of the paper's problems with its budgets, and tested on its
first metric, as `compare` does. A sound test rejects in at most 5% of the single tests. After
Holm's correction, at most 5% of the tables show any difference.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from modo.protocols import Joined
from modo.replicating import PAPERS
from modo.solve.workers.processes import pool_of
from modo.study.experiment import Experiment
from modo.study.statistics import ALPHA
from modo.study.table import Table

PROTOCOLS = "eps-myde-journal", "demors", "dde", "cgde"  # the conference's is part of the journal's


def count(name: str, seeds: int, runs: int) -> dict[str, str]:
    paper = PAPERS[name]
    assert paper.algorithm
    same = type("Same", (paper.algorithm,), {"__module__": "__main__"})()
    rejected = tested = tables = 0
    with pool_of(-1) as pool:
        for seed in range(100, 100 + seeds):  # none of the committed ones
            study = paper.study(runs=runs, seed=seed)
            tasks = [task for task in study.tasks.values() if not task.side]
            study = replace(study, main=[paper.study_name], standard={})
            study = Joined(paper, study, tasks, {"Same": same}).study
            with tempfile.TemporaryDirectory() as store:
                experiment = Experiment(study, study.tasks, store=Path(store))
                tests = experiment.run(pool or 1, False).tests()
            rejected += int((tests["p"] < ALPHA).sum())
            tested += len(tests)
            tables += bool((tests["outcome"] != "tie").any())
    return {
        "protocol": name,
        "single tests that reject": f"{rejected} of {tested}",
        "tables with a difference": f"{tables} of {seeds}",
    }


def main(seeds: str = "20", runs: str = "6") -> None:
    print(Table(count(name, int(seeds), int(runs)) for name in PROTOCOLS).to_markdown())


if __name__ == "__main__":
    main(*sys.argv[1:])
