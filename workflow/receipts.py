"""Is a job due? It is, unless its receipt is still true.

A job that ends well leaves a receipt: its key, and the digest of each file that it read or wrote.
No date plays a part, so a file that was restored, deleted or edited during the job is noticed.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from modo.core import sources
from modo.core.files import atomic, write_text
from workflow.contents import ABOUT, is_same


class Receipt(NamedTuple):
    key: str = ""
    read: dict[str, str] = {}  # noqa: RUF012
    wrote: dict[str, str] = {}  # noqa: RUF012

    @classmethod
    def at(cls, path: str) -> "Receipt":
        return cls(**json.loads(Path(path).read_bytes())) if Path(path).exists() else cls()

    def is_true(self, key: str) -> bool:
        return self.key == key and not sources.changed(self.read | self.wrote)

    def write(self, path: str) -> None:
        """A file that the job no longer makes is removed, unless it has been edited."""
        dropped = {f: d for f, d in Receipt.at(path).wrote.items() if f not in self.wrote}
        for file in dropped.keys() - sources.changed(dropped):
            Path(file).unlink()
        write_text(path, json.dumps(self._asdict(), indent=0))


def digests(files: Iterable[str | Path]) -> dict[str, str]:
    return sources.digests((Path(file).as_posix() for file in files), on_disk=True)


def files_in(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.is_file())


def deliver(made: Path, home: Path) -> list[Path]:
    """Copy a finished job's files to their place, but for those whose content is there already.

    Any other file there stays. Scores that have changed get the versions that made them.
    """
    copies = {home / file.relative_to(made): file.read_bytes() for file in files_in(made)}
    changed = [
        copy
        for copy, content in copies.items()
        if not (copy.exists() and is_same(copy, copy.read_bytes(), content))
    ]
    abouts = {copy.with_name(ABOUT) for copy in changed} & copies.keys()
    for copy in dict.fromkeys([*changed, *abouts]):
        with atomic(copy) as out:
            out.write(copies[copy])
    return list(copies)
