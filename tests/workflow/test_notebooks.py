import nbformat
import pytest

from tests.helpers import ROOT
from workflow.notebooks import copy_to_publish, execute


def test_a_misspelt_notebook_parameter_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="Did you mean 'runs'"):
        execute(ROOT / "notebooks" / "cgde.ipynb", tmp_path / "out.ipynb", {"rnus": 2})


def test_a_published_notebook_does_not_depend_on_when_its_prints_arrived(tmp_path):
    def published(*outputs):
        notebook = nbformat.read(ROOT / "notebooks" / "variant.ipynb", as_version=4)
        streams = [nbformat.v4.new_output("stream", name=name, text=text) for name, text in outputs]
        notebook.cells = [nbformat.v4.new_code_cell(outputs=streams)]
        nbformat.write(notebook, tmp_path / "executed.ipynb")
        copy_to_publish(tmp_path / "executed.ipynb", tmp_path / "published.ipynb")
        return (tmp_path / "published.ipynb").read_text()

    whole = published(("stdout", "a\nb\n"))
    assert published(("stdout", "a\n"), ("stdout", "b\n")) == whole
    assert published(("stdout", "a\n"), ("stderr", "b\n")) != whole
