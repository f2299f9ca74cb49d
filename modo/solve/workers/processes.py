"""Worker processes: how many there are, and that none outlives its run.

They are loky's, which take lambdas and do not run the user's script again.
"""

import faulthandler
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

from modo.core.checks import checked_int

MAX_WORKERS = 1024
STANDARD_ERROR = 2
# A shell that waits for the end of its input, and then kills its process group. It first leaves the
# worker's own watcher 2 s, many times what that needs, to find the children in other groups.
KILL_GROUP_AT_END_OF_INPUT = "exec 3<&0; (read line <&3; sleep 2; kill -s KILL 0) >/dev/null 2>&1 &"


def usable_cores() -> int:
    """The cores that this process may use, within its affinity and its container's quota."""
    import loky

    return int(loky.cpu_count())


def worker_count(workers: Any) -> int:
    """`workers` as a number of processes, where -1 stands for every usable core."""
    if hasattr(workers, "map") or callable(workers):
        raise TypeError(
            f"workers must be a number or a concurrent.futures executor, not {workers!r:.100}."
        )
    return usable_cores() if workers == -1 else checked_int("workers", workers, 1, MAX_WORKERS)


def end_with_children(pid: int) -> None:
    """Kill a worker and all that it has started."""
    import psutil

    family = []
    with suppress(psutil.Error):
        worker = psutil.Process(pid)
        family = worker.children(recursive=True)  # also those in a group of their own
    for process in family:
        with suppress(psutil.Error):
            process.kill()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)  # also those whose parent has gone
    with suppress(psutil.Error):
        psutil.Process(pid).kill()


def set_up_worker(parent_pipe: Any) -> None:
    """A worker's first act. It leaves Ctrl-C to its parent, and it ends when that has ended.

    Only the parent holds the other end of the pipe, so reading fails once the parent has gone.
    Windows would not show that in `os.getppid`. A thread cannot act while compiled code holds the
    GIL, so a shell watches too. Linux's PR_SET_PDEATHSIG would leave the worker's children running.
    """

    def watch() -> None:
        with suppress(EOFError, OSError):
            parent_pipe.recv_bytes()
        end_with_children(os.getpid())

    signal.signal(signal.SIGINT, lambda *_: None)  # SIG_IGN would pass on to its children
    if sys.platform != "win32":
        os.setsid()
        faulthandler.register(signal.SIGUSR1, file=STANDARD_ERROR)  # it then tells where it is
        with suppress(OSError):  # there is no shell
            subprocess.call(KILL_GROUP_AT_END_OF_INPUT, shell=True, stdin=parent_pipe.fileno())
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def starting_workers() -> Iterator[None]:
    """Workers that start in this block do not hear Ctrl-C before they have settled."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    from loky.backend import resource_tracker as lokys_tracker

    resource_tracker.ensure_running()  # first, as starting either would lift the block
    lokys_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def pool_of(workers: Any) -> Iterator[Executor | None]:
    """An executor for any tasks, from itself or from a number. None for one worker."""
    if workers is None or hasattr(workers, "submit"):
        yield workers
        return
    count = worker_count(workers)
    if count == 1:
        yield None
        return
    from multiprocessing import Pipe

    from loky import ProcessPoolExecutor

    parent_pipe, held_end = Pipe(duplex=False)
    with parent_pipe, held_end:
        pool = ProcessPoolExecutor(count, initializer=set_up_worker, initargs=(parent_pipe,))
        try:
            with starting_workers():
                pool.submit(int)  # the first task starts them all
            yield pool
        finally:
            pool.shutdown(kill_workers=True)
