from modo.exhibits import matches_of


def verdicts(paper):
    return [claim.verdict for claim in paper.claims]


def outcomes(paper, pair, metric):
    """The first algorithm's on each problem of the paper's table."""
    tests = paper.comparison.select(pair, paper.problems).tests(metric)
    return dict(zip(tests["problem"], tests["outcome"], strict=True))


def matches_with(paper, label):
    return matches_of(paper, label)[0]


def span(counts):
    """As the abstracts write a count that depends on the seeds."""
    counts = list(counts)
    return " to ".join(map(str, sorted({min(counts), max(counts)})))


def own_span(paper, label):
    assert len(paper.seed_sets) == 5
    return span(matches_with(seeds, label) for seeds in paper.seed_sets)


def span_of(paper, count):
    """Over the first two sets of seeds."""
    return span(map(count, [paper, paper.second]))


def number_in(count):
    return int(count.split()[0])


def of_the(count):
    return count.replace(" of ", " of the ")
