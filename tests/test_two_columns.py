"""Nine algorithms with long names, on five problems, go into a two-column article as they are."""

import re
import shutil
import subprocess

import matplotlib
import pytest

import modo
from tests.test_typesetting import faults

TEXT, COLUMN = 516, 252  # points, as in IEEE's journals
HEIGHT = 672
PREAMBLE = rf"""\documentclass[twocolumn]{{article}}
\usepackage[textwidth={TEXT}pt,textheight={HEIGHT}pt,columnsep=12pt]{{geometry}}
\usepackage{{booktabs,graphicx}}
"""


def nine_on_five(store):
    kinds = {"ϵ-NSGA-II": modo.NSGA2, "SPEA2_b": modo.SPEA2, "DE/rand/1 at 5%": modo.NSGA2DE}
    algorithms = {
        f"Self-adaptive {name} with archive (μ={size})": kind(population=size)
        for name, kind in kinds.items()
        for size in (12, 20, 32)
    }
    problems = {
        "zdt1": "zdt1",
        "kita": "kita",
        "wfg4": "wfg4",
        "dtlz2, 3 objectives": "dtlz2",
        "dtlz7, 4 objectives": modo.get_problem("dtlz7", n_obj=4),
    }
    return modo.compare(algorithms, problems, evaluations=1500, runs=3, workers=1, store=store)


def write_article(comparison, folder):
    """Figures are included at their own size, so their type is as large as it was set."""
    first, second = comparison.algorithms[:2]
    options = {"columns": 2, "page": (TEXT, HEIGHT), "booktabs": True}
    body = [
        comparison.summary("igd", digits=3, notation="scientific").to_latex(**options),
        comparison.select([first, second], "zdt1").summary().to_latex(**options),
        comparison.ranks().to_latex(caption=r"With $F=0.5$", escape=False, **options),
    ]
    wide, narrow = TEXT / 72.27, COLUMN / 72.27
    with matplotlib.rc_context({"font.size": 8}):
        figures = [
            comparison.plot_fronts(width=wide),
            comparison.plot_convergence(width=wide, columns=3),
            comparison.select(problems="zdt1").plot_convergence(width=narrow),
            comparison.select([first, second], "zdt1").plot_fronts(width=narrow),
            comparison.plot_ranks(width=narrow),
            comparison.plot_attainment("zdt1", first, second, width=narrow),
        ]
    for number, figure in enumerate(figures):
        figure.savefig(folder / f"{number}.pdf")
        kind = "figure*" if figure.get_figwidth() == wide else "figure"
        graphic = rf"\includegraphics{{{number}.pdf}}\caption{{A figure.}}"
        body.append(rf"\begin{{{kind}}}\centering{graphic}\end{{{kind}}}")
    document = folder / "article.tex"
    text = "\n".join([PREAMBLE, r"\begin{document}Text.", *body, r"\end{document}"])
    document.write_text(text, encoding="utf-8")
    return document


@pytest.mark.skipif(not all(map(shutil.which, ["pdflatex", "pdffonts"])), reason="It needs LaTeX")
def test_nothing_overflows_and_no_font_is_of_type_3(tmp_path):
    document = write_article(nine_on_five(tmp_path / "runs"), tmp_path)
    assert faults(document, tmp_path) == []
    kinds = re.findall(r"\\begin\{(table\*?)\}", document.read_text(encoding="utf-8"))
    assert kinds == ["table*", "table", "table"]
    fonts = subprocess.check_output(["pdffonts", document.with_suffix(".pdf")], text=True)
    assert "TrueType" in fonts and "Type 3" not in fonts
