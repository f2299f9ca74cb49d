"""Execute a notebook strictly, and leave no trace of when or where."""

import contextlib
import os
import sys
import tempfile
from base64 import b64encode
from pathlib import Path
from typing import Any

import nbformat
from traitlets.config import Config

from modo.core.checks import known
from modo.core.files import write_text
from workflow.tuning import OBJECTS_BEFORE_COLLECTING

KERNEL_ARGUMENTS = [
    "--log-level=CRITICAL",  # a kernel is interrupted as it is shut down, and would log that
    f"--IPKernelApp.exec_lines=__import__('gc').set_threshold({OBJECTS_BEFORE_COLLECTING})",
]


def _drop_injected_cell(notebook: Any) -> None:
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    for count, cell in enumerate(code, 1):
        cell.execution_count = count
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count


def execute(source: Path, out: Path, parameters: dict[str, Any]) -> None:
    import papermill

    declared = papermill.inspect_notebook(str(source))
    for name in parameters:  # papermill would only warn
        known(f"parameter of {source.name}", name, declared)
    paths = [str(Path.cwd()), *filter(None, [os.environ.get("PYTHONPATH")])]
    os.environ.update(TQDM_DISABLE="1", PYTHONPATH=os.pathsep.join(paths))
    with tempfile.TemporaryDirectory() as folder:
        # Kernels that start together race for TCP ports.
        sockets = {} if sys.platform == "win32" else {"transport": "ipc", "ip": f"{folder}/kernel"}
        notebook = papermill.execute_notebook(
            str(source.resolve()),
            None,
            parameters,
            progress_bar=False,
            cwd=str(source.parent.resolve()),
            extra_arguments=KERNEL_ARGUMENTS,
            config=Config({"KernelManager": sockets}),
        )
    if set(parameters) <= {"save_to"}:  # the run was as a reader's would be
        _drop_injected_cell(notebook)
    _write(notebook, out)


def execute_here(source: Path, out: Path, parameters: dict[str, Any]) -> None:
    """As `execute`, but in this process: prints go to its log, and errors and Ctrl-C reach it."""
    from IPython.core.interactiveshell import InteractiveShell
    from IPython.utils.capture import capture_output

    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    notebook = nbformat.read(source, as_version=4)
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    with contextlib.chdir(source.parent):
        for count, cell in enumerate(code, 1):
            if "parameters" in cell.metadata.get("tags", []):
                lines = (f"{name} = {value!r}" for name, value in parameters.items())
                cell.source = "\n".join([cell.source, "", "# The values for this build", *lines])
            with capture_output(stdout=False, stderr=False) as captured:
                shell.run_cell(cell.source).raise_error()
            cell.execution_count = count
            cell.outputs = [_as_output(shown.data) for shown in captured.outputs]
    _write(notebook, out)


def copy_to_publish(executed: Path, out: Path) -> None:
    """Without the outputs of cells tagged `unpublished`, such as times, which never repeat."""
    notebook = nbformat.read(executed, as_version=4)
    for cell in notebook.cells:
        if "unpublished" in cell.metadata.get("tags", []):
            cell.outputs = []
    _write(notebook, out)


def _as_output(data: dict[str, Any]) -> Any:
    texts = {k: b64encode(v).decode() if isinstance(v, bytes) else v for k, v in data.items()}
    return nbformat.v4.new_output("display_data", texts)


def _joined(outputs: list[Any]) -> list[Any]:
    """Where a kernel parts the printed text into messages depends on its timing."""
    joined: list[Any] = []
    for output in outputs:
        if joined and output.output_type == "stream" and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _write(notebook: Any, out: Path) -> None:
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            cell.outputs = _joined(cell.outputs)
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if "hide-input" in tags:  # the site folds such a cell, and with this so does Jupyter
            cell.metadata["jupyter"] = {"source_hidden": True}
    write_text(out, nbformat.writes(nbformat.from_dict(notebook)) + "\n")
