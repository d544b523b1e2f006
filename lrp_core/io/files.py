"""Reads and writes files: the size limit, encodings, strict JSON and atomic writes."""

import codecs
import json
import math
import os
import re
import secrets
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lrp_core.model.errors import InputError

MAX_FILE_BYTES = 120 * 1024**2

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")
_FENCED = re.compile(r"^ *```\w* *\r?\n(.*)^ *```", re.MULTILINE | re.DOTALL)
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_PARTIAL = re.compile(r"\.[0-9a-f]{16}\.partial")
_ABANDONED_SECONDS = 600  # a younger partial file may be another process's, still being written


@dataclass(frozen=True)
class File:
    """A file from the disk or from an upload."""

    name: str
    content: bytes

    def __post_init__(self) -> None:
        _check_size(self.name, len(self.content))


def read_file(path: str | Path) -> File:
    """Read a file from the disk. Raises InputError if it is unreadable or too large."""
    path = Path(path)
    try:
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as stream:
            return File(path.name, stream.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f'Cannot read "{path}": {error.strerror}.') from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that, whatever fails, it holds either the old content or the new."""
    with replacing(path) as partial, partial.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def write_output(path: Path, content: bytes) -> None:
    """Write a file that the user named. Raises InputError if that fails."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(f'Cannot write "{path}": {error.strerror}.') from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a partial file to write, which takes the place of `path` if all goes well."""
    remove_abandoned_files(path.parent)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def remove_abandoned_files(folder: Path) -> None:
    """Remove the partial files that killed processes have left in a folder."""
    with suppress(OSError):
        for path in folder.glob(".*.partial"):
            with suppress(OSError):
                idle = time.time() - path.stat().st_mtime
                if _PARTIAL.fullmatch(path.name) and idle > _ABANDONED_SECONDS:
                    path.unlink()


def megabytes(size: int) -> str:
    """Return a size such as "120.1 MB", rounded up so that it never seems to be within a limit."""
    return f"{math.ceil(10 * size / 1024**2) / 10:,.1f}".removesuffix(".0") + " MB"


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text of a file, and the name of its encoding if that had to be guessed.

    A terminal's colour codes and a Markdown fence are removed; lines keep their numbers.
    """
    text, guessed = _decoded(content, encoding)
    text = _COLOUR_CODE.sub("", text) if "\x1b" in text else text
    if "```" in text[:2000] and (fenced := _FENCED.search(text)):
        text = "\n" * (text.count("\n", 0, fenced.start()) + 1) + fenced[1]
    return text, guessed


def _decoded(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if known := encoding or marked or _unmarked_utf16(content):
        try:
            return content.decode(known).lstrip("\ufeff"), None
        except LookupError:
            raise InputError(f'Unknown encoding "{known}".') from None
        except UnicodeError:
            raise InputError(f"The file is not valid {known}. Save it again as UTF-8.") from None
    if b"\0" in content.rstrip(b"\0"):
        raise InputError("This is not a text file. Give a CSV, Excel or scenario (JSON) file.")
    try:
        return content.rstrip(b"\0").decode("utf-8"), None
    except UnicodeDecodeError as error:
        _refuse_damaged_utf8(content, error.start)
        from lrp_core.io.code_pages import guess_code_page

        guess = guess_code_page(content)
        return content.decode(guess, errors="replace"), guess


def parse_json(text: str) -> Any:
    """Parse JSON strictly: a repeated key is refused, and NaN or Infinity is left as text."""
    try:
        document = json.loads(text, object_pairs_hook=_unique_keys, parse_constant=str)
        if re.search(r"\\u[dD][89a-fA-F]", text) and _LONE_SURROGATE.search(
            json.dumps(document, ensure_ascii=False)
        ):
            raise InputError(r"A \u escape stands for half a character. Delete or complete it.")
    except json.JSONDecodeError as error:
        raise InputError(
            f"Not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply to be a scenario file.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None
    return document


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f' for "{record["id"]}"' if "id" in record else ""
        raise InputError(f'The key "{repeated}" is given twice{place}.')
    return record


def _refuse_damaged_utf8(content: bytes, first_bad: int) -> None:
    """Raise InputError if the content is UTF-8 apart from a few stray bytes.

    Reading such a file as a code page would garble every accent.
    """
    text = content.decode("utf-8", errors="replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * bad:
        line = content.count(b"\n", 0, first_bad) + 1
        raise InputError(
            f"line {line}: a character here is not UTF-8, though the others are. "
            "Retype it, or name the encoding (--encoding)."
        )


def _unmarked_utf16(content: bytes) -> str | None:
    """Return the encoding of UTF-16 text without a byte-order mark, or None for other text."""
    sample = content[:2000]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name}: the file is {megabytes(size)}; the limit is {megabytes(MAX_FILE_BYTES)}."
        )
