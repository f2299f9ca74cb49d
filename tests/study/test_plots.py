import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages

import modo
from modo.core.drawing import COLOURS
from modo.papers.replication import save_figure
from modo.study.plots import looks_of

ENDS = np.array([[0, 1.0], [1, 0]])


def tools(count, F=ENDS):
    problem = modo.Problem(None, [(0, 1)], n_obj=F.shape[1], name="mine")
    return modo.compare({f"tool {i}": {"mine": [F + i]} for i in range(count)}, problem)


@pytest.fixture(scope="module")
def comparison(tmp_path_factory):
    algorithms = {"a rather long name " * 4: "nsga2", "b": "spea2", "theirs": {"zdt1": [ENDS]}}
    store = tmp_path_factory.mktemp("runs")
    return modo.compare(algorithms, "zdt1", evaluations=200, runs=2, workers=1, store=store)


def test_savefig_gives_the_pipelines_file(comparison, tmp_path):
    save_figure(comparison.plot_convergence(), tmp_path / "pipeline")
    figure = comparison.plot_convergence()
    for kind in "pdf", "png":
        figure.savefig(mine := tmp_path / f"x.{kind}")
        assert mine.read_bytes() == (tmp_path / f"pipeline.{kind}").read_bytes()
    pdf = (tmp_path / "x.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"CreationDate" not in pdf


def test_pdf_pages_keep_the_type_of_font_that_they_embed(comparison):
    def pages(save):
        with PdfPages(file := io.BytesIO(), metadata={"CreationDate": None}) as pdf:
            save(comparison.plot_ranks(), pdf)
        return file.getvalue()

    options = {"format": "pdf", "bbox_inches": "tight", "pad_inches": 0.04, "dpi": 130}
    plain = pages(lambda figure, pdf: mpl.figure.Figure.savefig(figure, pdf, **options))
    assert pages(lambda figure, pdf: pdf.savefig(figure)) == plain


@pytest.mark.parametrize("size", [None, 10, 16])
def test_the_users_font_size_wins_and_nothing_leaves_the_width(comparison, size):
    with mpl.rc_context({"font.size": size} if size else {}):
        figure = comparison.plot_convergence(width=3.4)
    figure.savefig(io.BytesIO(), format="pdf")
    (ax,) = figure.axes
    texts = [ax.title, *ax.get_xticklabels(), *figure.legends[0].get_texts()]
    assert {text.get_fontsize() for text in texts} == {size or 9}
    box = figure.get_tightbbox()
    assert figure.get_figwidth() == 3.4 and 0 <= box.x0 < box.x1 <= 3.4


def test_runs_without_a_history_are_named_as_left_out(comparison):
    *_, last = comparison.plot_convergence().legends[0].get_texts()
    assert last.get_text() == "Left out, as it has no history: theirs"


def test_an_algorithm_keeps_its_look_in_every_plot_and_selection(comparison):
    def look(figure, index):
        line = [line for line in figure.axes[0].lines if line.get_label() != "true front"][index]
        return line.get_color(), line.get_marker()

    alone = comparison.select("b")
    figures = [
        alone.plot_convergence(),
        alone.plot_fronts(),
        comparison.plot_attainment("zdt1", "b"),
    ]
    assert {look(figure, 0) for figure in figures} == {look(comparison.plot_convergence(), 1)}


@pytest.mark.parametrize("count", [9, 30])
def test_no_two_algorithms_share_a_colour_or_look_alike_in_black_and_white(count):
    looks = looks_of([*map(str, range(count - 1)), "auto"])
    assert len({look["color"] for look in looks.values()}) == count
    assert len({(look["linestyle"], look["marker"]) for look in looks.values()}) == count
    assert looks["auto"]["color"] == COLOURS["auto"]


@pytest.mark.parametrize(("count", "n_obj", "panels"), [(4, 2, 1), (30, 2, 30), (5, 3, 5)])
def test_many_algorithms_get_a_panel_each_with_room_for_every_front(count, n_obj, panels):
    axes = tools(count, np.eye(n_obj)).plot_fronts(columns=5).axes
    assert len(axes) == panels and axes[0].get_gridspec().ncols == min(panels, 5)
    low, high = axes[0].get_xlim()
    assert low <= 0 and count <= high


def test_parallel_coordinates_scale_each_objective_and_give_its_range():
    (ax,) = tools(1, np.eye(4) * [1, 10, 100, 500]).plot_fronts().axes
    assert [line.get_ydata().tolist() for line in ax.lines] == np.eye(4).tolist()
    assert ax.get_xticklabels()[3].get_text().endswith("0 to 500")


@pytest.mark.parametrize("wrong", [{"width": 252}, {"width": 0}, {"columns": 0}])
def test_an_impossible_size_is_refused(wrong):
    with pytest.raises(ValueError, match=f"{next(iter(wrong))}.* must be at"):
        tools(5).plot_fronts(**wrong)


@pytest.mark.parametrize("limit", [-1, 1e-3])
def test_runs_that_are_seldom_or_never_feasible_can_be_drawn(limit):
    problem = modo.Problem(lambda x: (x[0], 1 - x[0], x[1] - limit), [(0, 1)] * 2, n_ineq=1)
    algorithms = [modo.NSGA2(population=size) for size in (4, 8)]
    runs = modo.compare(algorithms, problem, evaluations=40, runs=2, metrics="igd", workers=1)
    for figure in runs.plot_convergence(), runs.plot_sweep(), runs.plot_fronts():
        assert figure._repr_png_().startswith(b"\x89PNG")
