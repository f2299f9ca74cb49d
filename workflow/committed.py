"""How does what a rebuild has made differ from the last commit?"""

import csv
import subprocess
from collections.abc import Collection
from pathlib import Path

from workflow.contents import is_same

MAX_LISTED = 12
NO_VERDICTS = "Verdicts and claims are compared only by a rebuild of all the replicated papers."


def listing(heading: str, items: list[str]) -> list[str]:
    lines = [heading, *(f"  {item}" for item in items[:MAX_LISTED])]
    if len(items) > MAX_LISTED:
        lines.append(f"  and {len(items) - MAX_LISTED} more")
    return lines


def _git(*arguments: str) -> bytes | None:
    """None where git, the repository or the file is missing."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except OSError:
        return None
    return None if done.returncode else done.stdout


def _committed(file: Path) -> bytes | None:
    return _git("show", f"HEAD:./{file.as_posix()}")


def _has_changed(file: Path) -> bool:
    before = _committed(file)
    return before is None or not file.exists() or not is_same(file, before, file.read_bytes())


def changed_files() -> list[str] | None:
    """Those of data/ and figures/ with another content. None if there is no commit to go by."""
    folders = "-z", "--", "data", "figures"
    edited = _git("diff", "--name-only", "--no-renames", "--relative", "HEAD", *folders)
    new = _git("ls-files", "--others", "--exclude-standard", *folders)
    if edited is None or new is None:
        return None
    files = sorted(filter(None, (edited + new).decode().split("\0")))
    return [file for file in files if _has_changed(Path(file))]


Rows = dict[tuple[str, ...], dict[str, str]]


def _before_and_now(file: Path, *columns: str) -> list[Rows]:
    """The rows of a CSV file, by what they have in these columns."""
    contents = _committed(file) or b"", file.read_bytes()
    tables = (csv.DictReader(content.decode().splitlines(keepends=True)) for content in contents)
    return [{tuple(row[name] for name in columns): row for row in rows} for rows in tables]


def _runs(folders: Collection[str]) -> list[str]:
    """A run is identical if all of its scores and its curve are, to every stored digit."""
    same, new, differing = 0, 0, {}
    for folder in folders:
        scores_before, scores = _before_and_now(Path(folder, "scores.csv"), "key", "run")
        curves_before, curves = _before_and_now(Path(folder, "curves.csv"), "key", "run")
        shared = scores.keys() & scores_before.keys()
        identical = sum(
            (scores[run], curves.get(run)) == (scores_before[run], curves_before.get(run))
            for run in shared
        )
        same += identical
        new += len(scores) - len(shared)
        if identical < len(shared):
            differing[folder] = len(shared) - identical, len(shared)
    total = same + sum(count for count, _ in differing.values())
    lines = [f"All {total:,} runs are identical to the committed ones."] * bool(total)
    if differing:
        lines = listing(
            f"{same:,} of {total:,} runs are identical to the committed ones. These differ:",
            [f"{folder}: {count:,} of {runs:,}" for folder, (count, runs) in differing.items()],
        )
    return lines + [f"Runs that have no committed one to compare with: {new:,}."] * bool(new)


def _changed_verdicts(file: str, *columns: str) -> list[str]:
    before, now = (
        {name: row["verdict"] for name, row in rows.items()}
        for rows in _before_and_now(Path(file), *columns)
    )
    return [
        f"{', '.join(name)}: {before.get(name, 'absent')} -> {now.get(name, 'absent')}"
        for name in before | now
        if before.get(name) != now.get(name)
    ]


def _verdicts() -> list[str]:
    place = "paper", "problem", "algorithm", "metric", "reading"
    means = _changed_verdicts("data/scorecard.csv", *place)
    claims = _changed_verdicts("data/claims.csv", "paper", "claim")
    if not means and not claims:
        return ["No verdict on a published value or on a claim changed."]
    return [
        *listing(f"Verdicts on published values that changed: {len(means)}", means),
        *listing(f"Verdicts on claims that changed: {len(claims)}", claims),
    ]


def differences(verdicts_rebuilt: bool, scores_rebuilt: Collection[str] = ()) -> list[str]:
    """The files, the runs in the folders `scores_rebuilt`, and last the verdicts."""
    files = changed_files()
    if files is None:
        return ["This is no git checkout, so nothing was compared with the committed results."]
    lines = ["Nothing in data/ or figures/ differs from the committed results."]
    if files:
        lines = listing("These files differ from the committed ones:", files)
    lines += _runs(scores_rebuilt)
    return lines + (_verdicts() if verdicts_rebuilt else [NO_VERDICTS] * bool(files))
