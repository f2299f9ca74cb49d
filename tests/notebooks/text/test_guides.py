import re

from tests.notebooks.harness import numbers_in_row, output_of


def test_the_guides():
    assert "holds 5,000 evaluations" in output_of("your_problem", "The checkpoint now")
    check = output_of("your_problem", "def share_of_grid")
    assert "meets every limit: True" in check
    assert numbers_in_row(check, "5,000")[0] > 95
    assert "True" in output_of("your_problem", "overnight =")
    fair = output_of("your_variant", "fair.summary")
    assert re.findall(r"(?m)^zdt1.*([+−≈])$", fair.lower()) == ["−", "+"]
