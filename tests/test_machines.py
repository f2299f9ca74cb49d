"""What must not depend on the processor, or on how git checks the project out."""

import ast
import json
import platform
import shutil
import subprocess

import pytest

from tests.helpers import ROOT, python

# docs/machines.md explains these.
OLD_PROCESSOR = {
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F",
    "OPENBLAS_CORETYPE": "Nehalem",
}
RUNS = """
import modo
for name in modo.reference.__all__:
    result = modo.minimize("zdt1", getattr(modo.reference, name), evaluations=1000, seed=1)
    print(len(result.F), result.X.sum())
"""


def code_in(path):
    if path.suffix == ".py":
        return path.read_text(encoding="utf-8")
    cells = json.loads(path.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def leaves_ties_open(node):
    name = getattr(getattr(node, "func", None), "attr", None)
    return name in ("argsort", "sort_values") and "kind='stable'" not in ast.unparse(node.keywords)


def test_every_sort_that_gives_an_order_of_rows_is_stable():
    """NumPy's default sort orders ties by the processor's instruction set."""
    files = [*ROOT.glob("modo/**/*.py"), *ROOT.glob("notebooks/*.ipynb")]
    unstable = [
        f"{file.name}: {ast.unparse(node)}"
        for file in files
        for node in ast.walk(ast.parse(code_in(file)))
        if leaves_ties_open(node)
    ]
    assert unstable == []


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="it needs an x64 machine")
def test_the_numpy_versions_give_the_same_runs_on_an_old_processor():
    own, old = (
        [float(word) for word in python(ROOT, "-c", RUNS, **variables).split()]
        for variables in ({"NPY_DISABLE_CPU_FEATURES": ""}, OLD_PROCESSOR)
    )
    assert own == pytest.approx(old, rel=1e-9)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_git_for_windows_checks_out_every_kind_of_file_as_it_is(tmp_path):
    names = ["reproduce", "figures/overview.pdf", "data/claims.csv", "tests/under-wine.sh"]
    files = {name: (ROOT / name).read_bytes() for name in [".gitattributes", *names]}
    files["tests/formats/written-on-windows.csv"] = b"1,2\r\n"
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    for command in ("init", "add .", "checkout-index --all --prefix=out/"):
        git = "git", "-c", "core.autocrlf=true", *command.split()
        subprocess.run(git, cwd=tmp_path, check=True, capture_output=True)
    assert [name for name in files if (tmp_path / "out" / name).read_bytes() != files[name]] == []
