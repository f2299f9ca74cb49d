"""A file's bytes, unpacked if it is compressed, and never more of them than the limit."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from modo.core.checks import known

MAX_FILE = 50_000_000  # bytes, once unpacked
MAX_LAYERS = 3  # of compression within compression

# By the bytes that such a file begins with.
OPENERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
ZIP = b"PK\3\4"
WORKBOOK = "this is a workbook. Save its sheet as CSV first."
UNREAD = {
    b"\xd0\xcf\x11\xe0": WORKBOOK,
    b"\x28\xb5\x2f\xfd": "this is compressed with Zstandard. Unpack it first.",
    b"7z\xbc\xaf": "this is a 7-Zip archive. Unpack it first.",
    b"\x89HDF": "this is an HDF5 file. Save the objectives as CSV or .npy.",
    b"PAR1\x15": "this is a Parquet file. Save the objectives as CSV or .npy.",
    b"modo checkpoint": "this is a checkpoint. Open it with modo.load.",
}


def check_size(size: int) -> None:
    if size > MAX_FILE:
        raise ValueError(f"it holds more than the limit of {MAX_FILE // 10**6} MB, unpacked.")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each library has its own types, and raises built-in ones too
        raise ValueError(f"this archive or workbook cannot be unpacked: {error}.") from None


def _member(archive: zipfile.ZipFile, variable: str | None) -> str:
    """The one file of a zip archive, or the one array of an .npz, or the one that is named."""
    files = [name for name in archive.namelist() if not name.endswith("/")]
    if "[Content_Types].xml" in files or "mimetype" in files:
        raise ValueError(WORKBOOK)
    if {"about.npy", "front.npy"} <= set(files):
        raise ValueError("this is one of modo's results. Open it with modo.load, and take its F.")
    visible = [name for name in files if not PurePosixPath(name).name.startswith(".")]
    members = {name.removesuffix(".npy"): name for name in visible}
    if len(members) == 1 and (variable is None or not visible[0].endswith(".npy")):
        return visible[0]
    if variable is None:
        listed = ", ".join(list(members)[:20]) or "nothing"
        raise ValueError(f"it holds {listed}. Name the objectives with variable=.")
    return members[known("variable", variable, members)]


def _unzipped(data: bytes, variable: str | None) -> bytes:
    with _reporting_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    member = archive.getinfo(_member(archive, variable))
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods with no bound on the size.
        raise ValueError("this zip archive uses a rare method. Unpack it first.")
    with _reporting_damage(), archive.open(member) as file:
        return file.read(MAX_FILE + 1)


def read_bytes(path: Path, variable: str | None = None) -> bytes:
    """What a file is goes by its first bytes, and not by its name."""
    with path.open("rb") as file:
        data = file.read(MAX_FILE + 1)
    for _ in range(MAX_LAYERS + 1):
        check_size(len(data))
        for mark, advice in UNREAD.items():
            if data.startswith(mark):
                raise ValueError(advice)
        opener = next((OPENERS[mark] for mark in OPENERS if data.startswith(mark)), None)
        if opener:
            with _reporting_damage(), opener(io.BytesIO(data)) as file:
                data = file.read(MAX_FILE + 1)
        elif data.startswith(ZIP):
            data = _unzipped(data, variable)
        else:
            return data
    raise ValueError(f"it is compressed more than {MAX_LAYERS} times over.")
