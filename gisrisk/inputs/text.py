"""Bytes to text. A legacy code page is inferred, or a file's mark overruled, only on clear signs."""

import codecs
import re
import unicodedata

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log

_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_HIGH_RUN = re.compile(rb"[A-Za-z]?[\x80-\xff][\x80-\xffA-Za-z]*")
_CYRILLIC_WORD = re.compile(r"[А-ЯЁІЇЄҐI]*[а-яёіїєґi]*|[кмМ][ПВ][ат]|(Пн|Пд|Сх|Зх){2,3}")  # or a compass point
_SIGNS = "«»°№–—’‘“”„…²³×·±§µ€£©®™•\xa0"
_SAMPLE = 20_000  # runs of bytes above ASCII
_CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-u", "koi8-r", "iso8859-5", "mac-cyrillic", "cp1125")
_LATIN_PAGES = ("cp1252", "cp1250", "iso8859-1", "iso8859-2", "iso8859-15", "cp437", "cp850", "cp852")
_COMMON_LETTERS = frozenset("оаеиінтрсвлкмдпу")  # some four fifths of Ukrainian or Russian text


def decode(data: bytes, encoding: str | None, log: Log) -> str:
    """The text of a file. ``encoding`` is the user's word, which only a byte-order mark overrules."""
    name = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding
    if name is None and (head := data[:2000]).count(0) > len(head) / 10:
        name = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    name = name or infer_encoding(data, log)
    try:
        # NFC, because a Mac writes "ї" as two characters and it must still match a column name.
        return unicodedata.normalize("NFC", data.decode(name).lstrip("\ufeff").rstrip("\x1a"))
    except LookupError as error:
        raise InputError(f"It names an unknown encoding, {name!r}. Save it as UTF-8, or set encoding.") from error
    except UnicodeDecodeError as error:
        raise InputError(
            f"This is not {name} text (byte {error.start:,}). Save it as UTF-8, or set encoding."
        ) from error


def infer_encoding(data: bytes, log: Log) -> str:
    """UTF-8, or the Cyrillic or Western Windows code page if the words look like one of them."""
    runs = _high_runs(data)
    # A dBase field of fixed width may cut a character in two, so a broken end does not count.
    whole = sum(len(run) for run in runs if _is_utf8(run))
    if whole >= 0.4 * sum(map(len, runs)):
        return "utf-8"
    for name, fits in (("cp1251", _cyrillic_share), ("cp1252", _western_share)):
        if fits(words := _words(runs, name)) >= 0.75:
            example = max(words, key=len, default="")
            log.note(
                "encoding_guessed",
                "The file names no encoding and was read as {encoding}, which gives {example!r}.",
                encoding=name,
                example=example,
            )
            return name
    raise InputError(
        "The text is not UTF-8, and its code page cannot be told. Save it as UTF-8, "
        'or name the code page, like encoding = "cp866".'
    )


def overruled(data: bytes, mark: str, log: Log) -> str | None:
    """The encoding that a text is plainly in, if the code page that its file declares is another."""
    try:
        marked = codecs.lookup(mark).name
    except (LookupError, ValueError):
        return None
    runs = _high_runs(data)
    if marked not in (*_CYRILLIC_PAGES, *_LATIN_PAGES) or not runs:
        return None
    if (found := _likelier(runs, marked)) is not None:
        example = max(runs, key=len)[:40]
        log.warn(
            "encoding_overruled",
            "The file says its text is {declared}, which gives {as_declared!r}. It was read as {encoding}, which gives "
            "{example!r}. Set encoding to the right one.",
            declared=marked,
            as_declared=example.decode(marked, "replace"),
            encoding=found,
            example=example.decode(found, "ignore"),
        )
    return found


def _likelier(runs: list[bytes], marked: str) -> str | None:
    high = bytes(byte for run in runs for byte in run if byte > 127)
    if len(high) < 4:
        return None
    if all(map(_is_utf8, runs)):
        return "utf-8"
    if marked in _LATIN_PAGES and sum(map(len, re.findall(rb"[\x80-\xff]{4,}", b" ".join(runs)))) < len(high) / 2:
        return None

    def common(page: str) -> float:
        return sum(letter in _COMMON_LETTERS for letter in high.decode(page, "replace").lower()) / len(high)

    best = max(_CYRILLIC_PAGES[:3], key=common)
    is_clear = common(marked) < 0.5 and common(best) >= max(0.55, common(marked) + 0.25)
    return best if is_clear and _cyrillic_share(_words(runs, best)) >= 0.75 else None


def _high_runs(data: bytes) -> list[bytes]:
    return [match[0] for match, _ in zip(_HIGH_RUN.finditer(data), range(_SAMPLE), strict=False)]


def _words(runs: list[bytes], encoding: str) -> list[str]:
    words = re.split(f"[ {_SIGNS}]+", b" ".join(runs).decode(encoding, errors="replace"))
    return [word for word in words if not word.isascii()]


def _is_utf8(run: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(run).isascii()
    except UnicodeDecodeError:
        return False


def _cyrillic_share(words: list[str]) -> float:
    return _share(words, [word for word in words if _CYRILLIC_WORD.fullmatch(word)])


def _western_share(words: list[str]) -> float:
    """Western words have accents one or two at a time, among plain letters."""
    accents = re.compile(r"[^\x00-\x7f]{3}|[^A-Za-zÀ-ÿŒœŠšŽž]|[a-z][À-Þ][a-z]")
    return _share(words, [word for word in words if not accents.search(word)])


def _share(words: list[str], fitting: list[str]) -> float:
    return sum(map(len, fitting)) / total if (total := sum(map(len, words))) else 1.0
