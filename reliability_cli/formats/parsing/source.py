"""Turn bytes into text, however they were saved. Every reader gets its text here."""

import codecs
import hashlib
import os
import re
import stat
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from reliability_cli import limits
from reliability_cli.errors import InputError, Problem, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250")
# In East Asian code pages a character's second byte can look like one of our operators.
_SPLIT_CHARACTER = re.compile(rb"[\x80-\xff](?:[\x40-\xff][\x80-\xff][|^~]|[|^~][\x80-\xff])")
_FENCED = re.compile(r"(\s*+)```\w*(\n.*\n)```\s*", re.DOTALL)  # as pasted from a web page
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([\w.-]+)")
_BLANKS = re.compile("[\u00a0\u2007\u2009\u202f\u3000\f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")


@dataclass
class Reading:
    """This holds the options for reading one model from its files, and what is found in them."""

    encoding: str | None = None
    dont_care: int | None = None
    fault: str | None = None
    terminals: Sequence[str] | None = None  # names, or the one word "all"
    failing: str | None = None
    histogram: str | None = None
    merged: Sequence[str] = ()  # the paths of more files of the same model
    ignore_unknown: bool = False  # whether a table may have rows for other models
    notes: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    digests: list[tuple[str, str]] = field(default_factory=list)
    guessed_encodings: dict[str, str] = field(default_factory=dict)  # by path

    def warn(self, cause: str, hint: str, line: int = 0, path: str = "") -> None:
        """Record that the file is valid, but probably does not mean what its author meant."""
        self.warnings.append(Problem(cause, hint, path, line))

    def doubts(self) -> list[Problem]:
        """Return what to add to an error: a wrong code page garbles a heading such as λDU."""
        hint = "if that garbles a name or a heading, give its code page, as in `encoding=cp1253`"
        return [
            Problem(f"the file is not UTF-8, and was read as {encoding}", hint, path)
            for path, encoding in self.guessed_encodings.items()
        ]

    def record(self, path: str, content: bytes) -> None:
        limits.enforce(len(content), limits.FILE_BYTES, "bytes in a file", "split the model", path)
        self.digests.append((path, hashlib.sha256(content).hexdigest()))

    def text(self, path: str, content: bytes | None = None) -> str:
        """Return the text of a file, or of `content` instead, with plain line ends and blanks."""
        content = read_bytes(path) if content is None else content
        self.record(path, content)
        if is_workbook(content):
            cause = "this is a workbook or an archive, where a text file is needed"
            raise InputError(cause, "a workbook can be a model, or a table of its data", path)
        text = self._decoded(path, content).replace("\r\r\n", "\n").replace("\r\n", "\n")
        text = text.replace("\r", "\n").rstrip("\x1a\0")
        if not text.isascii():
            text = normalised(_INVISIBLE.sub("", _BLANKS.sub(" ", text)))
        if "\0" in text:
            raise InputError("this is not a text file", "save it as plain text or CSV", path)
        if fenced := _FENCED.fullmatch(text):
            text = fenced[1] + fenced[2]
        if not text.strip():
            raise InputError("the file is empty", "`reliability examples` shows models", path)
        return text

    def _decoded(self, path: str, content: bytes) -> str:
        encoding = _marked_encoding(content) or self.encoding or _declared_encoding(content)
        try:
            return content.decode(encoding or "utf-8")
        except LookupError:
            cause = f"the encoding '{encoding}' is unknown"
            raise InputError(cause, "use a name such as utf-8 or cp1250", path) from None
        except UnicodeError as error:
            if encoding:
                line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
                hint = "save the file as UTF-8, or name its encoding with `encoding=`"
                raise InputError(f"the text is not valid {encoding}", hint, path, line) from None
        # A wrong guess can only misspell names and headings: digits are alike in these pages.
        pages = [page for page in _CODE_PAGES if "\ufffd" not in content.decode(page, "replace")]
        if not pages or _SPLIT_CHARACTER.search(content):
            hint = "save it as UTF-8, or name its code page, as in `encoding=cp932`"
            raise InputError("the text is neither UTF-8 nor in a European code page", hint, path)
        self.guessed_encodings[path] = pages[0]
        self.notes.append(
            f"{Path(path).name} is not UTF-8 and was read as {pages[0]}; "
            "if names look wrong, give `encoding=`"
        )
        return content.decode(pages[0])


def is_workbook(content: bytes) -> bool:
    """Say whether a file begins as an xlsx file does, which is a zip archive, or as an xls file."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def normalised(text: str) -> str:
    """Return one spelling for accented letters, which some systems save in two pieces."""
    return unicodedata.normalize("NFC", text)


def read_bytes(path: str) -> bytes:
    """Return a file's content, cut off just past the size limit."""
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        folder = Path(path).parent
        names = sorted(os.listdir(folder)) if os.access(folder, os.R_OK) else []
        hint = suggestion(Path(path).name, names, "check the path")
        raise InputError("there is no such file", hint, path) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"the file cannot be read: {cause}", "check the path", path) from None


def referenced_file(referrer: str, name: str) -> str:
    """Return the path of a file that a model names. Refuse devices and pipes, which may block."""
    path = os.path.join(os.path.dirname(referrer), name.replace("\\", "/"))
    try:
        is_regular = stat.S_ISREG(os.stat(path).st_mode)
    except (OSError, ValueError):
        is_regular = False
    if not is_regular:
        raise InputError(f"there is no file '{name}'", "give its path from this file's folder")
    return path


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 with no mark shows itself by the zero half of each Latin character.
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > min(len(content), 400) / 8 and min(even, odd) * 4 <= max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared_encoding(content: bytes) -> str | None:
    declared = _DECLARED.match(content[:400])
    if declared is None:
        return None
    name = declared[1].decode()
    # Editors re-save XML without updating its declaration, so a claim of UTF is not relied on.
    return None if name.lower().startswith("utf") else name
