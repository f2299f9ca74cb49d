"""Do two files hold the same, though another machine has written other bytes?

Line ends and compression differ between systems, and about.json records versions.
"""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

ABOUT = "about.json"
PDF_STREAM = re.compile(rb"(?s)>>\nstream\n(.*?)\nendstream")
# The length of a stream, in its dictionary or as an object of its own, and the objects' places.
PDF_SIZES = re.compile(rb"(?s)/Length \d+|(?<= obj\n)\d+(?=\nendobj)|\nxref\n.*")
NEGATIVE_ZERO = re.compile(rb"-0(?=\s)")  # a coordinate that was rounded from below


def _pixels(content: bytes) -> Any:
    from PIL import Image

    with Image.open(io.BytesIO(content)) as image:
        return image.size, image.info.get("dpi"), image.convert("RGBA").tobytes()


def _pdf_objects(content: bytes) -> Any:
    """Of a PDF as matplotlib writes it."""
    parts = PDF_STREAM.split(content)
    streams = [NEGATIVE_ZERO.sub(b"0", zlib.decompress(stream)) for stream in parts[1::2]]
    return [PDF_SIZES.sub(b"", part) for part in parts[::2]], streams


def _arrays(content: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _without_versions(content: bytes) -> Any:
    return json.loads(content) | {"versions": None}


def _lines(content: bytes) -> Any:
    return content.replace(b"\r\n", b"\n")


READERS: dict[str, Callable[[bytes], Any]] = {
    ".png": _pixels,
    ".pdf": _pdf_objects,
    ".npz": _arrays,
    ABOUT: _without_versions,
}


def is_same(file: PurePath, first: bytes, second: bytes) -> bool:
    """Whether these two versions of a file have one content. A damaged one is like no other."""
    read = READERS.get(file.name) or READERS.get(file.suffix, _lines)
    try:
        return first == second or bool(read(first) == read(second))
    except Exception:  # each format's reader has errors of its own
        return False
