import re
import runpy
import subprocess
import sys
import tomllib

import pytest
import yaml

from tests.helpers import ROOT


def test_the_three_lists_of_packages_are_in_step():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    required = project["dependencies"] + extras["headless"] + extras["pipeline"] + extras["test"]
    names = {re.split(r"[<>=\[]", requirement)[0] for requirement in required} - {project["name"]}
    pins = (ROOT / "constraints.txt").read_text().lower().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"][2:]
    assert {pin.split("==")[0] for pin in listed} == names and set(listed) <= set(pins)


def test_importing_modo_loads_no_plotting_or_table_library():
    code = "import sys, modo; sys.exit(bool({'matplotlib', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.fixture
def script(tmp_path):
    """The names in a copy of ./reproduce."""
    for name in "reproduce", "pyproject.toml", "constraints.txt":
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    return runpy.run_path(str(tmp_path / "reproduce"))


@pytest.mark.parametrize("version", [(3, 10, 14), (3, 15, 0)])
def test_a_python_that_cannot_work_is_told_so_at_once(script, tmp_path, monkeypatch, version):
    assert script["obstacle"]() == ""
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="^[^\n]*3.11 to 3.14.*$"):
        patch.setattr(sys, "version_info", version)
        script["main"]()
    assert not (tmp_path / ".venv").exists()


def test_a_python_without_venv_is_told_which_package_to_install(script, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SystemExit, match=rf"apt install python3\.{sys.version_info[1]}-venv"):
        script["install"](["pipeline"])
    assert not (tmp_path / ".venv").exists()
