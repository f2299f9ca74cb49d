import shutil

from tests.helpers import python


def test_the_wheel_works_outside_the_checkout_and_writes_nothing_into_itself(copy, tmp_path):
    python(copy, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, ".")
    site = tmp_path / "site"
    python(tmp_path, "-m", "pip", "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl"))
    shutil.rmtree(copy)
    installed, variables = set(site.rglob("*")), {"PYTHONPATH": str(site)}
    code = (
        "import modo; print(modo.__file__, modo.minimize('zdt1', 'demors', "
        "evaluations=200).evaluations)"
    )
    assert python(tmp_path, "-c", code, **variables).split() == [
        str(site / "modo/__init__.py"),
        "200",
    ]
    (program,) = site.glob("bin/modo*")  # Python also runs the modo.exe of Windows, as a zip file
    command = program, *"replicate demors --runs 2 --problems zdt1 --workers 1".split()
    assert "published means match" in python(tmp_path, *command, **variables)
    assert (tmp_path / "results/demors/figure-1.pdf").exists() and set(site.rglob("*")) == installed
