"""The log of every evaluation, in a temporary file or as a checkpoint.

A checkpoint holds no algorithm state. A run resumes by replaying the logged values, which takes
microseconds each, so it works for any algorithm and in later releases. docs/storage.md has the
layout.
"""

import io
import json
import math
import os
import shutil
import sys
import tempfile
import time
import weakref
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from modo.core.arrays import Floats, Ints
from modo.core.files import PathLike, atomic, lock_file
from modo.solve.result import check_format

FORMAT = 1
MAGIC = b"modo checkpoint "
SYNC_SECONDS = 1  # between two flushes to the disk, which are slow
MAX_BYTES_IN_MEMORY = 2**20  # of a log that is no checkpoint


class Logged(NamedTuple):
    """Evaluations, in the order of their numbers."""

    numbers: Ints
    X: Floats
    values: Floats


def _checksums(rows: Floats) -> Any:
    words = rows[:, :-1].view(np.uint64)
    return words @ np.arange(1, 2 * words.shape[1], 2, dtype=np.uint64) + np.uint64(1)


def _width(record: dict[str, Any]) -> int:
    """A row is the evaluation's number, x, the values and a checksum."""
    problem = record["problem"]
    return int(2 + len(problem["bounds"]) + problem["n_obj"] + problem["n_ineq"] + problem["n_eq"])


def _whole_rows(data: bytes, width: int) -> Floats:
    count = len(data) // (8 * width)
    return np.frombuffer(data, "<f8", count * width).reshape(count, width)


def _as_rows(numbers: Ints, X: Floats, values: Floats) -> Floats:
    """Rows without their checksums."""
    n_var = X.shape[1]
    rows = np.empty((len(X), 2 + n_var + values.shape[1]), "<f8")
    rows[:, 0] = numbers
    rows[:, 1 : 1 + n_var] = X
    rows[:, 1 + n_var : -1] = values
    return rows


def _sign(rows: Floats) -> Floats:
    rows[:, -1].view(np.uint64)[:] = _checksums(rows)
    return rows


def _as_logged(record: dict[str, Any], rows: Floats) -> Logged:
    n_var = len(record["problem"]["bounds"])
    order = np.argsort(rows[:, 0], kind="stable")
    numbers = rows[order, 0].astype(np.int64)
    return Logged(numbers, rows[order, 1 : 1 + n_var], rows[order, 1 + n_var : -1])


def is_checkpoint(path: PathLike) -> bool:
    with open(path, "rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def read_header(file: IO[bytes], path: PathLike) -> tuple[dict[str, Any], int]:
    """The run's record, and how many rows are known to have reached the disk."""
    first = file.readline(64)
    if not first.startswith(MAGIC) or not first[len(MAGIC) :].strip().isdigit():
        raise ValueError(f"{path} is not a modo checkpoint, or is truncated. It was left alone.")
    check_format(path, int(first[len(MAGIC) :]), FORMAT)
    try:
        count = int(file.readline(64))
        line = file.readline()
        record = json.loads(line[: line.index(b"\n")])
        _width(record)
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(
            f"The checkpoint {path} is truncated or damaged. It was left alone."
        ) from error
    return record, count


def read_checkpoint(file: IO[bytes], path: PathLike) -> tuple[dict[str, Any], Logged]:
    """The run's record and its evaluations. The file is left at the end of the last whole row."""
    record, count = read_header(file, path)
    start = file.tell()
    rows = _whole_rows(file.read(), _width(record))
    sound = _checksums(rows) == rows[:, -1].view(np.uint64)
    if not sound.all():  # the rows up to the first that a crash has damaged
        rows = rows[: sound.argmin()]
    if len(rows) < count:
        raise ValueError(
            f"The checkpoint {path} is truncated or damaged: {len(rows):,} of its {count:,} "
            "evaluations can be read. It was left alone."
        )
    file.seek(start + rows.nbytes)
    return record, _as_logged(record, rows)


def _check_same_run(path: PathLike, stored: dict[str, Any], wanted: dict[str, Any]) -> None:
    """Only what the file holds is compared, so a setting added later does not shut it out."""
    pairs = {name: (stored[name], wanted[name]) for name in ("algorithm", "seed", "initial")}
    pairs["initial Result"] = stored.get("known"), wanted.get("known")
    for group in ("problem", "settings"):
        pairs |= {name: (value, wanted[group].get(name)) for name, value in stored[group].items()}
    for name, (old, new) in pairs.items():
        if old != new:
            raise ValueError(
                f"The checkpoint {path} is from other settings: its {name} is {old!r:.80}, not "
                f"{new!r:.80}. It was left alone. Use its settings, or another path."
            )


def _check_budget(path: PathLike, logged: Logged, budget: int | None) -> None:
    held = max(len(logged.numbers), logged.numbers.max(initial=-1) + 1)
    if budget is not None and budget < held:
        raise ValueError(
            f"The checkpoint {path} has reached {held:,} evaluations, more than a budget of "
            f"{budget:,}. It was left alone. Ask for at least that many, or open it by modo.load."
        )


_LOCKED: weakref.WeakSet[IO[bytes]] = weakref.WeakSet()


def _unlock_after_fork() -> None:
    """A forked child would share the lock, and keep it after this run had ended or was killed."""
    for file in _LOCKED:
        if not file.closed:
            with open(os.devnull, "r+b") as nowhere:
                os.dup2(nowhere.fileno(), file.fileno(), inheritable=False)


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_unlock_after_fork)


def _open_locked(path: Path, mode: str) -> IO[bytes]:
    file = path.open(mode)
    # Between the opening and the lock, its holder may have put a new file in its place.
    if not (lock_file(file, wait=False) and os.path.samestat(os.fstat(file.fileno()), path.stat())):
        file.close()
        raise ValueError(f"Another process is using the checkpoint {path}.")
    _LOCKED.add(file)
    return file


class Journal:
    """Rows are only ever appended, so a crash can damage none but the last.

    `earlier` has the evaluations that the file held when it was opened. Those numbered below
    `inherited` were made by a call that this one does not repeat, such as one of a smaller budget.
    Rows stay in memory until the file has taken them, so a full disk loses none.
    """

    def __init__(self, record: dict[str, Any], path: PathLike | None) -> None:
        self.record = record
        self.durable = path is not None
        self._synced = time.monotonic()
        self.stored = record  # as the file has it
        self.earlier = _as_logged(record, np.empty((0, _width(record))))
        self.count = 0
        self._unwritten = bytearray()
        self._max_unwritten: float = MAX_BYTES_IN_MEMORY
        self._start = self._end = 0  # of the rows in the file
        self._file: IO[bytes] = io.BytesIO()  # until a file is needed
        if path is None:
            return
        self._path = Path(path).resolve()
        if not self._path.exists():
            self._create()
        self._open()

    @property
    def inherited(self) -> int:
        return int(self.stored.get("inherited", 0))

    def _create(self) -> None:
        """An empty file holds the place, so two runs that start together cannot both get it."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._file = _open_locked(self._path, "xb")
        except FileExistsError:
            return
        try:
            self._replace(self.record, self.earlier)
        except BaseException:
            self._path.unlink()
            raise

    def _open(self) -> None:
        self._file = _open_locked(self._path, "r+b")
        try:
            self.stored, self.earlier = read_checkpoint(self._file, self._path)
            _check_same_run(self._path, self.stored, self.record)
            _check_budget(self._path, self.earlier, self.record["budget"])
        except BaseException:
            self._file.close()
            raise
        self._file.truncate()
        self.count = len(self.earlier.numbers)
        self._end = self._file.tell()
        self._start = self._end - 8 * _width(self.record) * self.count

    def _replace(self, record: dict[str, Any], logged: Logged) -> None:
        """Put a whole new file in the place of the open one, and close that."""
        with self._file, atomic(self._path) as file:
            file.write(b"%s%d\n%020d\n" % (MAGIC, FORMAT, len(logged.numbers)))
            file.write(json.dumps(record).encode() + b"\n")
            file.write(_sign(_as_rows(*logged)).tobytes())
            file.flush()
            os.fsync(file.fileno())
            shutil.copymode(self._path, file.name)
            if sys.platform == "win32":  # where an open file cannot be replaced, and has no lock
                self._file.close()

    def update_record(self) -> None:
        """Give the file this call's record, and leave its evaluations to be replayed."""
        self._replace(self.record | {"inherited": self.inherited}, self.earlier)
        self._open()

    def inherit(self, renumber: bool) -> None:
        """Make the file this call's own. `renumber` closes the gaps that unfinished points left."""
        logged = self.earlier = self.everything()
        if renumber:
            logged = logged._replace(numbers=np.arange(len(logged.numbers)))
        inherited = int(logged.numbers.max(initial=-1)) + 1
        self._replace(self.record | {"inherited": inherited}, logged)
        self._open()

    def append(self, numbers: Ints, X: Floats, values: Floats) -> None:
        """It raises OSError if a checkpoint cannot be written, but keeps the rows all the same."""
        rows = _as_rows(numbers, X, values)
        self._unwritten += (_sign(rows) if self.durable else rows).data
        self.count += len(rows)
        if self.durable:
            self._write()  # now it outlives the process; `sync` makes it outlive the machine
            if time.monotonic() - self._synced > SYNC_SECONDS:
                self.sync()
        elif len(self._unwritten) > self._max_unwritten:
            try:
                if not self._end:
                    self._file = tempfile.TemporaryFile()  # noqa: SIM115
                self._write()
            except OSError:  # nobody asked for this file, so the run goes on without it
                self._max_unwritten = math.inf

    def _file_at(self, offset: int) -> IO[bytes]:
        """The file with a new buffer. One that has failed to write would fail at each later use."""
        file = open(self._file.fileno(), "r+b", closefd=False)  # noqa: SIM115
        file.seek(offset)
        return file

    def _write(self) -> None:
        with self._file_at(self._end) as file:
            file.write(self._unwritten)
        self._end, self._unwritten = self._end + len(self._unwritten), bytearray()

    def sync(self) -> None:
        if not self.durable or self._file.closed:
            return
        self._write()
        os.fsync(self._file.fileno())
        with self._file_at(len(b"%s%d\n" % (MAGIC, FORMAT))) as file:
            file.write(b"%020d" % self.count)
        self._synced = time.monotonic()

    def everything(self) -> Logged:
        if self._file.closed:  # a new file could not be put in its place
            return self.earlier
        written = b""
        if self._end:
            with self._file_at(self._start) as file:
                written = file.read(self._end - self._start)
        return _as_logged(self.record, _whole_rows(written + self._unwritten, _width(self.record)))

    def close(self) -> None:
        with suppress(OSError), closing(self._file):  # so as not to hide the error with the result
            self.sync()
