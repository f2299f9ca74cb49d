"""A table says what its verdicts rest on, and can be fitted to a journal."""

import io
import math
import sys
import tracemalloc

import numpy as np
import pytest

import modo
from modo.study.comparison import Comparison
from modo.study.outcomes import Entry
from modo.study.protocol import Metric, Task


def scored(scores, problems=1):
    """A comparison in which each algorithm has these scores on every problem."""
    zdt1 = modo.get_problem("zdt1")
    tasks = {f"p{i}": Task(f"p{i}", zdt1, 1, 1, {"igd": Metric(len)}) for i in range(problems)}
    entries = {
        (problem, name): Entry([{"feasible": 1, "igd": value} for value in values], list)
        for problem in tasks
        for name, values in scores.items()
    }
    return Comparison(tasks, entries)


def test_the_caption_says_who_has_fewer_runs_and_who_has_none():
    comparison = scored({"a": np.arange(30), "b": np.arange(4), "c": np.arange(30)}, problems=2)
    del comparison.entries["p1", "c"]
    caption = comparison.summary().caption
    assert "of 30 runs." in caption and "On p0 and p1, b has 4 runs, not 30." in caption
    assert "On p1, c has no runs." in caption


def apart(runs):
    return scored({name: np.arange(runs) + 100 * i for i, name in enumerate("abcd")}, problems=9)


def test_too_few_runs_are_said_with_the_number_that_is_enough():
    assert 27 * 2 / math.comb(12, 6) > 0.05 > 27 * 2 / math.comb(14, 7)
    for runs in 5, 6:
        caption = apart(runs).summary().caption
        assert (
            "too few runs to tell a difference in any test. That needs at least 7 runs" in caption
        )
        assert "no different" not in caption
    assert set(apart(7).tests().outcome) == {"win"} and "too few" not in apart(7).summary().caption


def test_one_algorithm_may_have_too_few_runs():
    caption = scored({"a": np.arange(9), "b": np.arange(9) + 50, "c": [99]}).summary().caption
    assert "too few runs to tell a difference in 1 of the tests, of c." in caption


def test_the_correction_can_be_turned_off_and_the_caption_says_so():
    assert set(apart(5).tests(correction=False).outcome) == {"win"}
    table = apart(5).summary(correction=False)
    assert table.rows[-1][2] == "0 / 0 / 9" and "no correction" in table.caption
    assert "Holm" not in table.caption and "too few" not in table.caption


@pytest.mark.parametrize("baseline", ["steady", "mostly good"])
def test_medians_explain_a_test_that_goes_against_the_means(baseline):
    noise = np.linspace(-1e-4, 1e-4, 27)
    scores = {
        "steady": np.r_[noise, 0, 0, 0] + 0.024,
        "mostly good": np.r_[0.01 + noise, [0.2] * 3],
    }
    caption = scored(scores).summary(baseline=baseline).caption
    assert "prefers mostly good to steady despite the means" in caption
    assert "medians are 0.01001 and 0.024." in caption
    assert "medians" not in apart(7).summary().caption


def test_digits_and_notation_can_be_set():
    comparison = scored({"a": [0.0078, 0.0123, 0.0168], "b": [119, 120, 121]})
    table = comparison.summary(digits=3, notation="scientific")
    assert [cell.shown for cell in table.rows[0][1:]] == ["1.23e-2 (4.5e-3)", "1.20e+2 (1.0e+0)"]
    assert comparison.summary(digits=2).rows[0][1] == "0.012 (0.0045)"
    with pytest.raises(ValueError, match="Did you mean 'scientific'"):
        comparison.summary(notation="scientfic")
    with pytest.raises(ValueError, match="digits must be at least 1"):
        comparison.summary(digits=0)


def test_means_that_a_test_tells_apart_show_the_digits_that_differ():
    noise = np.linspace(-1e-6, 1e-6, 9)
    row = scored({"a": 0.87121 + noise, "b": 0.87124 + noise}).summary().rows[0]
    assert [cell.shown.split()[0] for cell in row[1:]] == ["0.87121", "0.87124"]


def test_a_comparison_prints_under_a_windows_code_page(monkeypatch):
    file = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", file)
    print(scored({"ε-DE": np.arange(5), "中é": np.arange(5) + 9}))
    *_, heading, row, tally = file.buffer.getvalue().decode("cp1252").splitlines()
    assert heading.split() == ["problem", "eps-DE", r"\u4e2dé"]
    assert row.endswith(" -") and tally.startswith("+ / = / -")


def test_a_caption_may_be_latex_and_may_leave_out_the_legend():
    table, caption = apart(7).summary(), r"With $F=0.5$, as in \cite{storn}"
    assert r"\cite" not in table.to_latex(caption=caption)
    assert rf"\caption{{{caption}. igd (lower" in table.to_latex(caption=caption, escape=False)
    assert rf"\caption{{{caption}}}" in table.to_latex(caption=caption, escape=False, legend=False)
    with pytest.raises(ValueError, match="columns must be at most 2"):
        table.to_latex(columns=3)


def test_ranks_need_memory_in_proportion_to_the_scores():
    comparison = scored({f"a{i}": [i] for i in range(30)}, problems=30)
    scored({"a": [0], "b": [1]}, problems=2).ranks()  # what it imports is not counted
    tracemalloc.start()
    try:
        comparison.ranks()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1000 * 8 * len(comparison.entries)
