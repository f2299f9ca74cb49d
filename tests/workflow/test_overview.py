from tests.helpers import ROOT
from workflow.overview import with_overview


def test_the_readmes_table_is_the_datas():
    readme = (ROOT / "README.md").read_text()
    assert "<!-- papers -->" in readme and with_overview(readme, ROOT / "data") == readme
