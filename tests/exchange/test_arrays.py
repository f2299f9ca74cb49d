"""Compressed files, and the arrays of NumPy and MATLAB."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

from modo.exchange import unpacking
from tests.exchange.helpers import ONE, TWO, read

F = np.array(ONE[0])
TEXT = b"cost,mass\n0.25,1500.5\n0.5,-0.002\n"


def saved(save, *arguments, **keywords):
    file = io.BytesIO()
    save(file, *arguments, **keywords)
    return file.getvalue()


def zipped(data, name="front.csv"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return file.getvalue()


def cells(*matrices):
    array = np.empty(len(matrices), object)
    array[:] = [np.array(matrix) for matrix in matrices]
    return array


PACKERS = gzip.compress, lzma.compress, bz2.compress, zipped


@pytest.mark.parametrize("pack", PACKERS)
def test_a_compressed_file_reads_as_what_it_holds_unless_it_is_cut_short(tmp_path, pack):
    assert read(tmp_path, pack(TEXT)) == read(tmp_path, pack(saved(np.save, F))) == ONE
    with pytest.raises(ValueError, match="cannot be unpacked"):
        read(tmp_path, pack(TEXT)[:-6])


def test_the_limit_is_on_unpacked_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_FILE", 10_000)
    zeros = np.zeros((1000, 2))
    files = [pack(b"1 2\n" * 2501) for pack in PACKERS]
    files += [saved(np.savez_compressed, zeros), saved(savemat, {"F": zeros}, do_compression=True)]
    for data in files:
        assert len(data) < 1000
        with pytest.raises(ValueError, match="limit"):
            read(tmp_path, data)


def test_arrays_give_their_rows(tmp_path):
    assert read(tmp_path, saved(np.save, np.asfortranarray(F).astype(">f8"))) == ONE
    assert read(tmp_path, saved(np.save, [F, F])) == ONE * 2
    assert read(tmp_path, saved(np.save, np.c_[F, F]), columns=[2, 3]) == ONE
    assert read(tmp_path, saved(np.save, np.rec.fromarrays(F.T)), columns=["f0", "f1"]) == ONE
    assert read(tmp_path, saved(np.savez, X=2 * F, F=F), variable="F") == ONE
    for packed in False, True:
        notes = {"F": F, "seed": 3, "name": "mine"}
        assert read(tmp_path, saved(savemat, notes, do_compression=packed)) == ONE
    assert read(tmp_path, saved(savemat, {"X": 2 * F, "F": F, "s": {"a": 1}}), variable="F") == ONE
    assert read(tmp_path, saved(savemat, {"runs": cells(*TWO, np.empty((0, 0)))})) == [*TWO, []]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(np.savez, X=F, F=F), "X, F. .*variable="),
        (saved(savemat, {"X": F, "f1": F[:, :1]}), "X, f1. .*variable="),
        (saved(savemat, {"F": np.ones((5, 2, 3))}), "what the runs are"),
        (saved(savemat, {"F": F * 1j}), "no real matrix"),
        (saved(savemat, {"result": {"F": F}}), "no real matrix"),
        (b"MATLAB 7.3".ljust(124) + b"\0\2IM", "-v7"),
        (saved(np.save, cells(*TWO)), "pickled"),
        (saved(np.save, np.ones((2, 100))), "may be columns"),
        (saved(np.save, F[0]), "shape"),
        (saved(np.save, F * 1j), "no real numbers"),
        (saved(np.save, F * np.nan), "Row 0 of run 1 holds NaN"),
        (saved(np.save, np.rec.fromarrays(F.T)), "f0, f1. .*columns="),
        (saved(np.save, F) * 2, "more follows"),
        (zipped(b"", "[Content_Types].xml"), "workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_may_not_be_a_set_of_points_is_refused(tmp_path, data, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, data)
