"""One job of the Snakefile. What it prints goes to that job's log."""

import os
import sys
from pathlib import Path
from urllib.parse import parse_qsl

from workflow.plan import Plan
from workflow.steps import do
from workflow.tuning import tune_process


def main(step: str, config: str, *names: str) -> None:
    tune_process()
    plan = Plan(
        {
            key: int(text) if key in ("runs", "evaluations") else text
            for key, text in parse_qsl(config)
        }
    )
    os.environ["MODO_RUNS"] = str(Path(plan.store).resolve())
    os.environ["MODO_SCORES"] = str(Path(plan.data).resolve())
    do(plan, step, *names)
    user, system, children_user, children_system, _ = os.times()
    seconds = user + system + children_user + children_system
    print(f"{' '.join([step, *names])}: done in {seconds:.1f} processor seconds")


if __name__ == "__main__":
    main(*sys.argv[1:])
