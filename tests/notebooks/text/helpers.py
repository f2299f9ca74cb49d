from modo.papers.paper import place_of


def verdicts(paper):
    return [claim.verdict for claim in paper.claims]


def outcomes(paper, pair, metric):
    """The first algorithm's on each problem of the paper's table."""
    tests = paper.comparison.select(pair, paper.problems).tests(metric)
    return dict(zip(tests["problem"], tests["outcome"], strict=True))


def matches_with(paper, algorithm, label):
    """How many of an algorithm's counted means match, if the runs with this label stand for it."""
    cells = [c for c in paper.cells(algorithm=algorithm) if c["verdict"] != "calibrated"]
    places = [place_of(c) for c in cells if not paper.rests_on_reconstruction(c)]
    return sum(paper.judge(p, (p[0], label, p[2]))["verdict"] == "matches" for p in places)


def of_the(count):
    return count.replace(" of ", " of the ")
