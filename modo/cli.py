"""The `modo` command."""

import argparse
import io
import re
import sys
import warnings
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from modo.core.version import __version__

if TYPE_CHECKING:
    from modo.papers.replication import Replication


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _numbers(text: str) -> list[float]:
    return [float(part) for part in _listed(text)]


def _indices(text: str) -> list[int]:
    return [int(part) for part in _listed(text)]


def _names_or_indices(text: str) -> list[int | str]:
    parts = [] if text in ("", "none") else _listed(text)
    return [int(part) if part.isdecimal() else part for part in parts]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="modo", description="Multi-objective differential evolution."
    )
    parser.add_argument("--version", action="version", version=f"modo {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    replicate = commands.add_parser(
        "replicate", help="run a paper, and write its tables and figures"
    )
    replicate.set_defaults(run=_replicate)
    add = replicate.add_argument
    add(
        "paper",
        help="cgde, eps-myde-journal, eps-myde-conference, demors, dde, audit or default-optimizer",
    )
    add("--out", help="the folder to write to (default: results/PAPER)")
    add("--runs", type=int, help="of each algorithm on each problem (default: as the paper)")
    add("--evaluations", type=int, help="for each run (default: as the paper)")
    add("--problems", type=_listed, help="a part of the paper's problems, as a,b,c")
    add("--seed", type=int)
    add("--workers", type=int, help="processes (default: all cores)")

    score = commands.add_parser(
        "score", help="print indicators for each run in other tools' files, as CSV"
    )
    score.set_defaults(run=_score)
    add = score.add_argument
    add("files", nargs="+", metavar="FILE")
    add("--problem", help="a built-in problem, whose true front is the reference")
    add("--front", help="a file with the reference front (default: the best of all runs)")
    add(
        "--reference-point",
        type=_numbers,
        help="a,b,... for the hypervolume (default: 1.1, normalised by the front)",
    )
    add("--maximize", type=_indices, default=[], help="the maximised objectives, by index from 0")
    add("--negated", action="store_true", help="the files hold maximised objectives negated")
    add("--columns", type=_names_or_indices, help="the objectives, by name or by index from 0")
    add("--runs", type=_names_or_indices, help="the columns that name a run, or none")
    add("--decimal", choices=[".", ","], help="the decimal mark, where that is ambiguous")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether there is one, where that is ambiguous",
    )
    add("--gaps", choices=["runs", "skip"], help="whether empty lines separate runs")
    add("--snapshots", choices=["last", "all"], help="which sets to take of a run's progress")
    add("--infeasible", choices=["drop", "keep"], help="what to do with infeasible rows")
    add("--variable", help="the array to take from a .mat or .npz file")
    return parser


def _replicate(options: argparse.Namespace) -> None:
    from modo.core.rows import write_rows
    from modo.replicating import get_paper, replication_of, study_of
    from modo.study.score_set import ScoreSet

    paper = get_paper(options.paper)
    names = "runs", "evaluations", "problems", "seed"
    study = study_of(paper, {name: getattr(options, name) for name in names})
    out = Path(options.out or Path("results", paper.name))
    out.mkdir(parents=True, exist_ok=True)
    replication = replication_of(paper, study, ScoreSet(), options.workers, None)
    replication.save(out)
    entries = replication.comparison.entries.values()
    write_rows(out / "scores.csv", [row for entry in entries for row in entry.rows])
    if paper.published_runs:
        write_rows(out / "scorecard.csv", replication.scorecard)
    _print_verdicts(replication)
    print(f"The tables and figures are in {out}")


def _print_verdicts(replication: "Replication") -> None:
    lines = [f"{text} What follows says nothing of the paper." for text in replication.departures]
    if replication.paper.published_runs:
        lines.append(f"{replication.count_with_second()} published means match.")
        rebuilt = [replication.rests_on_reconstruction(cell) for cell in replication.cells()]
        if any(rebuilt) and not all(rebuilt):
            count = replication.count_with_second(reconstructions=True)
            lines.append(f"Apart from these, {count} that rest on a reconstruction match.")
    for claim in replication.claims:
        is_steady = replication.second_verdict(claim) in ("", claim.verdict)
        verdict = claim.verdict if is_steady else claim.verdict + "†"
        lines.append(f"{verdict:8}{claim.claim}")
    if any("†" in line for line in lines):
        lines.append("† It differs on a second set of seeds.")
    print(*lines, sep="\n")


def _score(options: argparse.Namespace) -> None:
    from modo.exchange.options import Options
    from modo.exchange.scoring import score_files
    from modo.problems import get_problem

    table = score_files(
        options.files,
        Options(**{field.name: getattr(options, field.name) for field in fields(Options)}),
        problem=get_problem(options.problem) if options.problem else None,
        front_file=options.front,
        reference=options.reference_point,
        maximize=options.maximize,
        negated=options.negated,
    )
    print(table.to_csv(), end="")


def _as_flags(message: object) -> str:
    """Advice about keyword arguments, in terms of the command's flags."""
    text = str(message)
    for keyword, flag in {
        "header=True or False": "--header or --no-header",
        "header=True": "--header",
        "header=False": "--no-header",
        "runs=[]": "--runs none",
    }.items():
        text = text.replace(keyword, flag)
    keywords = "columns|runs|decimal|gaps|snapshots|infeasible|variable"
    text = re.sub(rf" ({keywords})=(?=')", r" --\1 ", text)
    return re.sub(rf" ({keywords})=(?=[ .,])", r" --\1", text)


def _with_values_attached(arguments: list[str]) -> list[str]:
    """argparse takes a value such as -1,-2 for a flag, unless it is written --flag=-1,-2."""
    attached: list[str] = []
    for argument in arguments:
        follows_flag = attached and re.fullmatch(r"--[\w-]+", attached[-1])
        if follows_flag and re.match(r"-\.?\d", argument):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows code page lacks most letters
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(_with_values_attached(sys.argv[1:]))
    warnings.formatwarning = lambda message, *_, **__: f"modo: warning: {_as_flags(message)}\n"
    try:
        options.run(options)
    except (ValueError, OSError) as error:
        sys.exit(f"modo: {_as_flags(error)}")
    except KeyboardInterrupt:
        sys.exit("modo: interrupted. Finished runs are kept, and the same command resumes.")
