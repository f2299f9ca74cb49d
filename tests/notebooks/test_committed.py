import ast
import json
import re

import pytest

import modo
from tests.helpers import ROOT
from tests.notebooks.harness import algorithm_cells, cells_of, text_of

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_committed_notebook_has_run_whole_at_full_scale_and_holds_no_traces(path):
    text = path.read_text()
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert all(set(cell["metadata"]) <= {"tags", "jupyter"} for cell in cells)
    assert not re.search(r'injected-parameters|"stderr"|"error"|describe other runs', text)
    assert not re.search(r'[" ]/(home|root|tmp|Users)/|\d\d:\d\d:\d\d', text)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_shows_no_assertion_and_its_links_lead_somewhere(path):
    assert not [
        c for c in cells_of(path.stem) if re.search(r"(?m)^ *assert ", "".join(c["source"]))
    ]
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", text_of(path.stem)):
        assert (path.parent / link).exists(), link


@pytest.mark.parametrize(
    "notebook", ["cgde", "dde", "demors", "eps_myde_conference", "eps_myde_journal"]
)
def test_the_variant_that_a_notebook_ends_with_runs(notebook):
    scope = {"__name__": "__main__"}
    exec(re.findall(r"(?s)```python\n(.*?)```", text_of(notebook))[-1], scope)
    (variant,) = (kind for kind in scope.values() if getattr(kind, "__module__", "") == "__main__")
    assert scope["PAPERS"] == [notebook.replace("_", "-")]
    assert modo.minimize("zdt1", variant(), evaluations=300, seed=1).evaluations == 300


NOTEBOOK_OF = {"cgde": "cgde", "dde": "dde", "demors": "demors", "eps_myde": "eps_myde_journal"}
REFERENCE = ROOT / "modo" / "reference"


@pytest.mark.parametrize("module", NOTEBOOK_OF)
def test_a_notebooks_algorithm_is_the_reference_file_line_for_line(module):
    _, _, code = (REFERENCE / f"{module}.py").read_text().split('"""', 2)  # past its docstring
    cells = "\n".join(algorithm_cells(NOTEBOOK_OF[module]))
    assert list(filter(None, cells.splitlines())) == list(filter(None, code.splitlines()))


@pytest.mark.parametrize("module", NOTEBOOK_OF)
def test_a_reference_file_is_written_with_public_names_alone(module):
    nodes = list(ast.walk(ast.parse((REFERENCE / f"{module}.py").read_text())))
    names = [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    imports = (n for n in nodes if isinstance(n, ast.ImportFrom))
    names += [f"{n.module}.{alias.name}" for n in imports for alias in n.names]
    libraries = "numpy|scipy|moocore|collections|dataclasses|math|typing"
    allowed = rf"({libraries})\b.*|modo\.({'|'.join(modo.__all__)})"
    assert [name for name in names if not re.fullmatch(allowed, name)] == []


def test_the_reference_is_as_short_as_the_readme_says():
    assert sum(len(file.read_text().splitlines()) for file in REFERENCE.glob("*.py")) < 800


def test_the_variants_are_as_short_as_promised():
    cells = json.loads((ROOT / "notebooks" / "your_variant.ipynb").read_text())["cells"]
    mutation, algorithm = (
        len(cell["source"])
        for cell in cells
        if cell["cell_type"] == "code" and re.search(r"class \w+\(modo\.", "".join(cell["source"]))
    )
    assert mutation <= 15 and algorithm <= 40
