import os

import pytest

from modo.solve.workers.processes import usable_cores, worker_count


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="it confines this process")
def test_minus_one_is_the_cores_that_this_process_may_use():
    allowed = os.sched_getaffinity(0)
    assert 1 <= worker_count(-1) == usable_cores() <= len(allowed)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert worker_count(-1) == 1
    finally:
        os.sched_setaffinity(0, allowed)
