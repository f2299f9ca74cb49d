"""How long does a first look at an edited variant take?

python benchmarks/first_look.py [EDITS]

In a copy of the project, it builds the guide's variant with 5 runs of DEMORS's protocol. It then
edits one line and builds it again, 3 times by default. The peer is pymoo's NSGA-II, which only
makes as many runs on as many problems, with no scores, check for accidental wins or report.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from modo.papers.demors.probes import EVALUATIONS
from modo.study.table import Table

ROOT = Path(__file__).resolve().parents[1]
RUNS = 5
PEER = f"""
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
for name in "zdt1 zdt2 zdt3 zdt4 zdt6 dtlz1 dtlz2 dtlz3 dtlz4".split():
    for seed in range({RUNS}):
        minimize(get_problem(name), NSGA2(), ("n_eval", {EVALUATIONS}), seed=seed)
"""


def seconds(folder: Path, *arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def main(edits: str = "3") -> None:
    guide = (ROOT / "docs" / "variants.md").read_text(encoding="utf-8")
    source = re.findall(r"(?s)```python\n(.*?)```", guide)[0] + f"\n\nRUNS = {RUNS}\n"
    builds, peers = [], []
    with tempfile.TemporaryDirectory() as home:
        skipped = shutil.ignore_patterns(".*", "results", "build", "tests")
        fork = Path(shutil.copytree(ROOT, Path(home, "fork"), ignore=skipped))
        for edit in range(int(edits) + 1):
            edited = source.replace("= 0.02", f"= 0.02{edit}")
            (fork / "variants" / "jitter.py").write_text(edited, encoding="utf-8")
            build = "-m", "snakemake", "variants", "--cores", "2", "--config", "variants=jitter"
            builds.append(seconds(fork, *build))
            peers.append(seconds(fork, "-c", PEER))
    times = {"the first": builds[0], "after a one-line edit": median(builds[1:])}
    peer = median(peers)
    rows = (
        {"build": name, "seconds": own, "pymoo's runs alone": peer, "ratio": own / peer}
        for name, own in times.items()
    )
    print(Table(rows).to_markdown())


if __name__ == "__main__":
    main(*sys.argv[1:])
