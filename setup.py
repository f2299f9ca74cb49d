"""The wheel carries the notebooks without their outputs, as their cells make the papers' tables."""

import json
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithNotebooks(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:  # the package then reads notebooks/ itself
            return
        folder = Path(self.build_lib, "modo", "papers", "notebook_sources")
        folder.mkdir(parents=True, exist_ok=True)
        for path in Path("notebooks").glob("*.ipynb"):
            notebook = json.loads(path.read_bytes())
            for cell in notebook["cells"]:
                if cell["cell_type"] == "code":
                    cell.update(outputs=[], execution_count=None)
            (folder / path.name).write_text(json.dumps(notebook, indent=1))


setup(cmdclass={"build_py": BuildWithNotebooks})
