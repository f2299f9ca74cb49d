"""The site: the notebooks, the manual and the API reference, built by Sphinx to work offline."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from workflow.plan import Plan
from workflow.site.downloads import write_scripts
from workflow.site.sources import ROOT, Sources
from workflow.variants import files as variant_files

HERE = Path(__file__).resolve().parent
SPHINX = sys.executable, "-m", "sphinx", "--quiet"


def build_from(
    notebooks: Path,
    out: Path,
    data: Path = ROOT / "data",
    figures: Path = ROOT / "figures",
    notice: str = "",
    replace: bool = False,
) -> None:
    """A page for each executed notebook in a folder. No notebook is run."""
    if not any(notebooks.glob("*.ipynb")):
        raise SystemExit(f"{notebooks} holds no notebook.")
    with tempfile.TemporaryDirectory() as folder:
        sources, cache = Path(folder, "sources"), Path(folder, "cache")
        Sources(sources, notebooks, data, figures).write()
        shutil.copy(HERE / "api.rst", sources)
        options = "-c", HERE, "-d", cache, "-D", f"html_theme_options.announcement={notice}"
        # myst-nb writes its images beside the output folder, so that too is a temporary one.
        subprocess.run([*SPHINX, *options, sources, Path(folder, "html")], check=True, cwd=ROOT)
        write_scripts(Path(folder, "html"))
        if replace:  # only now, so that a failure leaves the earlier site
            shutil.rmtree(out, ignore_errors=True)
        shutil.copytree(Path(folder, "html"), out, dirs_exist_ok=True)


def build(plan: Plan, out: Path) -> None:
    current = {Path(plan.variant_notebook(name)) for name in variant_files.names()}
    for notebook in set(Path(plan.results, "notebooks").glob("variant_*.ipynb")) - current:
        notebook.unlink()  # its variant has been removed
    notice = (
        "" if plan.is_own_size else "The text describes other runs than the tables and figures."
    )
    if plan.scale == "quick":
        notice = "This is the quick scale: its numbers mean nothing."
    notebooks = Path(plan.results, "notebooks")
    build_from(notebooks, out, Path(plan.data), Path(plan.figures), notice, replace=True)
