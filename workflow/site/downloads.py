"""Files that a reader saves from the site, made to work in a folder that holds nothing else."""

import json
import re
import zipfile
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path

import nbformat

from modo.core.files import atomic, write_text

IMAGE = re.compile(r"(!\[[^\[\]]*\])\(([^():\s]+\.png)\)")


def write_notebook(source: Path, out: Path, image_at: Callable[[str], Path]) -> None:
    """With each image that its text shows attached. `image_at` gives the file of a link."""
    notebook = nbformat.read(source, as_version=4)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "markdown"):
        for words, link in IMAGE.findall(cell.source):
            if (image := image_at(link)).is_file():
                name = f"{image.parent.name}-{image.name}"
                content = {"image/png": b64encode(image.read_bytes()).decode()}
                cell.attachments = {**cell.get("attachments", {}), name: content}
                cell.source = cell.source.replace(f"{words}({link})", f"{words}(attachment:{name})")
    write_text(out, nbformat.writes(notebook) + "\n")


def write_report(report: Path, times: Path, out: Path) -> None:
    """A zip file of a variant's report.tex, with its figures and tables, and its run times."""
    files = (file for file in report.parent.rglob("*") if file.suffix in (".tex", ".pdf"))
    contents = {file.relative_to(report.parent).as_posix(): file.read_bytes() for file in files}
    if times.is_file():  # under the name by which the report looks for it from a project's folder
        name = re.search(rb"\\InputIfFileExists\{([\w/-]+/times\.tex)\}", contents[report.name])
        contents |= {name[1].decode(): times.read_bytes()} if name else {}
    with atomic(out) as stream, zipfile.ZipFile(stream, "w") as archive:
        for member, content in sorted(contents.items()):
            archive.writestr(zipfile.ZipInfo(member), content, zipfile.ZIP_DEFLATED)  # with no date


def write_scripts(site: Path) -> None:
    """Beside each notebook, a script that saves it. static/site.js says why."""
    for notebook in site.glob("_downloads/*/*.ipynb"):
        arguments = json.dumps([notebook.name, notebook.read_text(encoding="utf-8")])
        write_text(f"{notebook}.js", f"saveFile(...{arguments});\n")
