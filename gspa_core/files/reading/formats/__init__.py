"""Telling a file's format from its content, and listing the variables in it."""

import gzip
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from gspa_core.files.reading.formats import excel, matlab, numeric, text
from gspa_core.files.reading.model import ChoiceNeededError, SizeLimits, Variable

CHUNK = 2**20
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "It is an old .xls, or encrypted. Save it as plain .xlsx or CSV.",
    b"\x80\x02": "It is a pickle, and pickles are never opened. Save the arrays with numpy.savez.",
    b"PAR1": "Parquet is not read. Save the table as CSV.",
}
_REFUSED |= dict.fromkeys((b"\x80\x03", b"\x80\x04", b"\x80\x05"), _REFUSED[b"\x80\x02"])


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn whatever a library raises on a bad file into one ValueError that names the file."""
    try:
        yield
    except ChoiceNeededError as error:
        raise ChoiceNeededError(error.option, f"{name}: {error}") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    except Exception as error:
        cause = str(error) or type(error).__name__
        raise ValueError(f"{name}: It is damaged or cut short ({cause}).") from error


def variables_in(
    content: bytes, limits: SizeLimits, decimal_comma: bool | None = False
) -> dict[str, Variable]:
    """`decimal_comma` says how to take a lone column like 1,5; with None, the user must say."""
    limits.require_bytes(len(content))
    if content.startswith(b"\x1f\x8b"):
        content = _gunzipped(content, limits)
    for magic, reason in _REFUSED.items():
        if content.startswith(magic):
            raise ValueError(reason)
    if content.startswith(b"\x93NUMPY"):
        return {"": numeric.npy_variable(partial(io.BytesIO, content), len(content), limits)}
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped(content, limits)
    if matlab.HDF5 in (content[:8], content[512:520]):
        return matlab.hdf5_variables(content, limits)
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return matlab.v5_variables(content, limits)
    if content[:64].removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(b"%%matrixmarket"):
        return {"": numeric.matrix_market_variable(content, limits)}
    return {"": Variable(None, partial(text.read_table, content, limits, decimal_comma))}


def _gunzipped(content: bytes, limits: SizeLimits) -> bytes:
    size = 0
    with gzip.open(io.BytesIO(content)) as file:  # measured first, with nothing kept
        while chunk := file.read(CHUNK):
            limits.require_bytes(size := size + len(chunk))
    return gzip.decompress(content)


def _zipped(content: bytes, limits: SizeLimits) -> dict[str, Variable]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    # zipfile never unpacks more than a member declares.
    limits.require_bytes(sum(member.file_size for member in archive.infolist()))
    names = archive.namelist()
    if any(name.startswith("xl/") for name in names):
        return excel.sheet_variables(content, limits)
    if any(name.endswith(".npy") for name in names):
        return numeric.npz_variables(content, limits)
    raise ValueError(
        "It is a zip archive, but neither .xlsx nor .npz. Unpack it, or save it as CSV."
    )
