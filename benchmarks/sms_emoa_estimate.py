"""Record how far SMS-EMOA's estimate falls short of the exact algorithm, on DTLZ2.

Name the measurements to make. Each is a file that the DDE replication reads.

stand-ins: the hypervolume of 200 points placed on the true front to maximise it (two minutes).
exact-run: one whole exact run with 5 objectives, to check that against (two minutes).
fidelity: where the estimate's choices stand among the exact contributions (one minute).
"""

import argparse

import numpy as np
from dde_timings import SEED, exact_contributions, sampled_steps, whole_run
from numpy.typing import NDArray

from modo.algorithms import SMSEMOA
from modo.core.arrays import Floats
from modo.core.rows import Row, rounded, write_rows
from modo.indicators import hypervolume_with_error
from modo.papers.dde.protocol import POPULATION, USUAL_REFERENCE
from modo.papers.dde.recorded import path_of

STEPS_SAMPLED = {5: 200, 6: 60, 7: 20}  # an exact step takes too long with more objectives

# These brought the stand-ins with 4 and 5 objectives near the exact algorithm's in a few seconds.
CANDIDATES = 2000
MIN_COORDINATE = 0.3  # of a candidate, where it is not 0, before it is scaled to the sphere
GREEDY_DIRECTIONS = 16_384
CLIMBING_DIRECTIONS = 4096
CLIMBING_STEPS = 1000
FIRST_STEP = 0.05
MOMENTUM = 0.9
MIN_SLOPE = 1e-3  # an objective with less never ends a length, and its power would overflow

Singles = NDArray[np.float32]


def on_sphere(F: Floats) -> Floats:
    return F / np.linalg.norm(F, axis=1, keepdims=True)


def directions(count: int, n_obj: int, rng: np.random.Generator) -> Floats:
    return on_sphere(np.abs(rng.standard_normal((count, n_obj))))


def volumes(F: Floats, rays: Floats) -> Singles:
    """[point, direction]: in proportion to what it dominates that way from the reference point."""
    n_obj = F.shape[1]
    reach = (USUAL_REFERENCE - F) ** n_obj
    inverse = np.maximum(rays, MIN_SLOPE) ** -n_obj
    own = np.full((len(F), len(rays)), np.inf, np.float32)
    for j in range(n_obj):
        along = np.outer(reach[:, j].astype(np.float32), inverse[:, j].astype(np.float32))
        np.minimum(own, along, out=own)
    return own


def greedy_set(n_obj: int, rng: np.random.Generator) -> Floats:
    """Points of the front, each the one that adds most. Candidates lie on faces of every size."""
    face_size = rng.integers(1, n_obj + 1, (CANDIDATES, 1))
    on_face = rng.random((CANDIDATES, n_obj)).argsort(axis=1) < face_size
    candidates = on_sphere(rng.uniform(MIN_COORDINATE, 1, on_face.shape) * on_face)
    own = volumes(candidates, directions(GREEDY_DIRECTIONS, n_obj, rng))
    covered = np.zeros(GREEDY_DIRECTIONS, np.float32)
    gain = own.sum(axis=1)  # a gain only ever falls, so only the highest needs renewing
    rows: list[int] = []
    while len(rows) < POPULATION:
        best = int(gain.argmax())
        gain[best] = np.maximum(own[best] - covered, 0).sum()
        if gain[best] >= gain.max():
            rows.append(best)
            covered = np.maximum(covered, own[best])
            gain[best] = -1
    return candidates[rows]


def climbed(F: Floats, rng: np.random.Generator) -> Floats:
    """Gradient ascent on the sphere. Each step draws new directions, so that none is fitted."""
    velocity = np.zeros_like(F)
    for length in FIRST_STEP * np.linspace(1, 0, CLIMBING_STEPS) ** 2:
        rays = directions(CLIMBING_DIRECTIONS, F.shape[1], rng)
        own = volumes(F, rays)
        owner = own.argmax(axis=0)
        reach = USUAL_REFERENCE - F[owner]
        limiting = (reach / rays).argmin(axis=1)  # the objective that ends the owner's length
        slope = -own.max(axis=0) / reach[np.arange(len(rays)), limiting]
        gradient = np.zeros_like(F)
        np.add.at(gradient, (owner, limiting), slope)
        gradient -= (gradient * F).sum(axis=1, keepdims=True) * F  # along the sphere
        velocity = MOMENTUM * velocity + gradient
        step = length * velocity / np.linalg.norm(velocity, axis=1).mean()
        F = on_sphere(np.maximum(F + step, 0))
    return F


def scored(F: Floats) -> Row:
    volume, error = hypervolume_with_error(F, [USUAL_REFERENCE] * F.shape[1])
    return {"objectives": F.shape[1], "hv": rounded(volume), "hv_error": rounded(error)}


def stand_ins() -> list[Row]:
    rng = np.random.default_rng(SEED)
    return [scored(climbed(greedy_set(n_obj, rng), rng)) for n_obj in range(3, 11)]


def exact_run() -> list[Row]:
    driver, seconds = whole_run(5, SMSEMOA(population=POPULATION, exact_objectives=5))
    return [scored(driver.snapshot().population.F) | {"seconds": rounded(seconds, 3)}]


def fidelity_with(n_obj: int) -> Row:
    places = []
    losses = []
    for step in sampled_steps(n_obj, STEPS_SAMPLED[n_obj]):
        if len(step.front) > 1:
            exact = exact_contributions(step.front, step.reference, np.arange(len(step.front)))
            places.append(1 + int((exact < exact[step.dropped]).sum()))
            losses.append((exact[step.dropped] - exact.min()) / exact.mean())
    return {
        "objectives": n_obj,
        "steps sampled": len(places),
        "same choice": rounded(places.count(1) / len(places)),
        "median place": float(np.median(places)),
        "worst place": max(places),
        "excess loss": rounded(float(np.mean(losses))),
    }


def fidelity() -> list[Row]:
    return [fidelity_with(n_obj) for n_obj in STEPS_SAMPLED]


MEASUREMENTS = {"stand-ins": stand_ins, "exact-run": exact_run, "fidelity": fidelity}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="+", choices=MEASUREMENTS)
    for name in parser.parse_args().names:
        write_rows(path_of(name), MEASUREMENTS[name]())
