import modo
from modo.papers.eps_myde.protocol import BINARY_NSGA2, FIXED_GRID, JOURNAL, recipe
from modo.study.statistics import ALPHA
from tests.notebooks.harness import output_of, text_of
from tests.notebooks.text.helpers import matches_with, outcomes, own_span, span_of, verdicts


def claims_that_hold(paper):
    return verdicts(paper).count("holds")


def check_live_eps_myde(notebook):
    output = output_of(notebook, "both.summary")
    assert output.count("≈") == 2 + 2  # on both problems, in the legend and in the tally


def test_eps_myde_journal():
    paper, text = modo.replicate("eps-myde-journal"), text_of("eps_myde_journal")
    mean = paper.mean
    assert f"match {own_span(paper, 'eps-myde')} of the " in text
    for problem in "deb", "kita":
        assert paper.verdict(f"On {problem.title()}, ε-MyDE has the best error") == "holds"
    assert mean("kursawe", JOURNAL, "er") > mean("kursawe", "nsga2", "er")
    assert "not significant" in paper.claims[0].evidence
    assert (len(paper.claims), verdicts(paper).count("untested")) == (27, 6)
    assert f"Of the other 21, {span_of(paper, claims_that_hold)} hold" in text
    assert paper.verdict("On Kita, only") == "partly"
    covers = paper.definitions.names["covers_kita_evenly"]
    assert all(covers(paper, label)[1] < 0.05 for label in ("eps-myde", "eps-moea", "pde"))
    assert sum("standard NSGA-II: fails" in claim.evidence for claim in paper.claims) == 4
    assert [c.claim[:7] for c in paper.claims if c.on_published == "fails"] == [
        "On Deb,",
        "On Kita",
    ]
    assert all(mean("deb", a, "trapped") > 0.25 for a in ("nsga2", "pde", "eps-moea"))
    assert mean("deb", "eps-myde", "trapped") == 0
    check_live_eps_myde("eps_myde_journal")

    def against(part, metric="igd_plus"):
        return list(outcomes(paper, ["eps-myde", f"eps-myde, {part}"], metric).values())

    for part in "no archive", "no elitist phase":
        assert against(part) == ["win"] * 5
        ratio = mean("kursawe", f"eps-myde, {part}", "igd_plus") / mean(
            "kursawe", "eps-myde", "igd_plus"
        )
        assert 8 < ratio < 14
    assert set(against("no random phase") + against("no infeasible survivor")) == {"tie"}
    assert against("crowding for boxes").count("win") == 4
    assert against("crowding for boxes", "igd").count("loss") == 4
    infeasible = paper.show("infeasible").to_frame()
    assert 0.015 < infeasible.at[("Kita", "as printed"), "gain in IGD+"] < 0.025
    assert infeasible.at[("Kita", "as printed"), "p for IGD+"] < ALPHA / infeasible.size
    assert infeasible.loc["Golinski"].filter(like="p for").min(axis=None) > ALPHA

    causes = paper.show("causes").rows
    assert f"misses {len(causes)} published means, three of" in text
    assert sum(row[1] == "SC of PDE" for row in causes) == 3
    assert [row[1][:2] for row in causes if row[2] == "unexplained"] == ["SC"] * 6
    assert [row[2] for row in causes if row[1] == "ER"] == [
        "no mutation",
        "the recipe with a shifted grid",
        "dense front",
    ]
    counts = (matches_with(paper, label) for label in (FIXED_GRID, "eps-myde"))
    assert "a fixed grid matches {} means, where ours matches {}".format(*counts) in text
    assert paper.judge(("kita", "eps-myde", "coverage:nsga2"))["verdict"] == "matches"
    assert next(row[2] for row in causes if row[:2] == ["Golinski", "S"]).startswith("fixed grid")

    assert [round(mean("tamaki", a, "er"), 2) for a in ("eps-myde", "nsga2")] == [0.01, 0.14]
    for algorithm, label in {"eps-myde": JOURNAL, "nsga2": BINARY_NSGA2}.items():
        tried = paper.on_all_seeds(("tamaki", algorithm, "er"), (recipe("tamaki"), label, "er"))
        assert [cell["verdict"] for cell in tried] == ["matches"] * 2
    on_er, on_gd, _ = (c.evidence for c in paper.claims if c.claim.startswith("On Tamaki, NSGA-II"))
    assert "holds by the means" in on_er
    assert "fails by the means, and holds by the median" in on_gd
    elsewhere = paper.show("tamaki-elsewhere").rows
    ours, recipes = (sum("matches" in row[j] for row in elsewhere) for j in (-2, -1))
    assert recipes <= ours

    dense = (mean("kursawe", "eps-myde", metric) for metric in ("er", "dense_er"))
    assert "from {:.2f} to {:.2f}".format(*dense) in text
    floor = paper.show("floor").to_frame()
    assert (floor["GD of perfect points"] / floor["published GD"]).between(0.45, 2.2).all()
    for label, lost in {"eps-myde": ["golinski"], JOURNAL: ["kursawe", "golinski"]}.items():
        found = outcomes(paper, [label, "nsga2, as printed"], "igd_plus")
        assert [problem for problem in found if found[problem] == "loss"] == lost


def test_eps_myde_conference():
    paper, text = modo.replicate("eps-myde-conference"), text_of("eps_myde_conference")
    literal = "eps-myde, as the conference prints it"
    assert f"match {own_span(paper, 'eps-myde')} of the " in text
    assert paper.count(algorithm="eps-myde", reading="as-printed") == "0 of 10"
    assert paper.mean("kursawe", literal, "er") > paper.mean("kursawe", "nsga2", "er")
    assert (len(paper.claims), verdicts(paper).count("untested")) == (12, 3)
    assert f"Of the other 9, {span_of(paper, claims_that_hold)} hold" in text
    (failed,) = (claim for claim in paper.claims if claim.verdict == "fails")
    assert (failed.claim, failed.on_published) == ("On Kita, ε-MOEA has the best spacing.", "fails")
    assert sum("standard NSGA-II: fails" in claim.evidence for claim in paper.claims) == 2
    check_live_eps_myde("eps_myde_conference")

    def ratio(label):
        return paper.mean("kursawe", label, "igd_plus") / paper.mean(
            "kursawe", "eps-myde", "igd_plus"
        )

    assert round(ratio("eps-myde, journal radius"), 1) == 1.5
    assert ratio(literal) > 40 and ratio("eps-myde, parent beats dominating child") < 1.3
    causes = paper.show("causes").rows
    assert [row[2] for row in causes] == ["no mutation", *["unexplained"] * 3]
    gaps = [row[3].value - row[4].value for row in causes[1:]]
    assert f"by {min(gaps):.2f} to {max(gaps):.2f}" in text
    assert f"a GD of {paper.mean('kursawe over n', 'eps-myde', 'gd'):.2f}" in text
