"""From a path to bytes, and from bytes to text, within the limits."""

import codecs
import io
import re
from pathlib import Path

from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_FILE_BYTES, check_limit

ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
GEOPACKAGE = b"SQLite format 3"
SHAPEFILE = b"\x00\x00\x27\x0a"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {"cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic"}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = re.compile("[\xa0–—‘’“”„…°º«»·×€µ©®™§±²]")
_SAMPLE = 200_000


def read_bytes(path: Path, scale: int = 1) -> bytes:
    """Return a file's content, or raise `InputError` if it is unreadable, empty or too large."""
    most = scale * MAX_FILE_BYTES
    try:
        check_limit(size := path.stat().st_size, most, "bytes", str(path))
        with path.open("rb") as file:
            data = file.read((size if path.is_file() else most) + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}); check the path") from None
    check_limit(len(data), most, "bytes", str(path))
    if not data or data.isspace():
        raise InputError(f"{path}: the file is empty; save or export it again")
    return data


def unzip(data: bytes, place: str) -> dict[str, bytes]:
    """Return the members of a zip archive by name."""
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            check_limit(sum(m.file_size for m in members), MAX_FILE_BYTES, "bytes when unpacked", place)
            if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                raise NotImplementedError("unusual compression")
            # Asking for the stated size keeps a member that understates it from filling memory.
            return {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib raise many kinds
        raise InputError(f"{place}: cannot be unpacked ({error}); save or export it again") from None


def decode(data: bytes, place: str) -> tuple[str, list[str]]:
    """Return the text, and a notice if its encoding had to be inferred."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide(data)
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), []
        except UnicodeError:
            raise InputError(f"{place}: the {encoding.upper()} text is damaged; save it again") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    # UTF-8 comes before a declaration: editors change the one and leave the other.
    declared = _DECLARED.match(data)
    for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
        try:
            return data.decode(encoding).lstrip("\ufeff"), []
        except (ValueError, LookupError):
            continue
    return _from_code_page(data, place)


def _wide(data: bytes) -> str | None:
    """UTF-16 without a byte-order mark has a zero in every other byte."""
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 and 0 not in odd else None


def _from_code_page(data: bytes, place: str) -> tuple[str, list[str]]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 30, 0) if first else 0
    sample = data[start : start + _SAMPLE]
    if b"\0\0" in data[:_SAMPLE]:
        raise InputError(f"{place}: not text, nor a format that can be read; see the page on formats")
    if _reads_well(sample.decode("utf-8", "grooming-stray-byte")) and _has_utf8(sample):
        notice = f"{place} mixes UTF-8 with Windows-1252; check the accented names"
        return data.decode("utf-8", "grooming-stray-byte"), [notice]
    page = code_page(sample)
    if page is None and re.search(rb"[\x80-\xff]{3}", sample):
        raise InputError(
            f"{place}, line {data.count(10, 0, start + 30) + 1}: the text is not UTF-8, and its encoding "
            'cannot be told; save the file as UTF-8 (in Excel, "CSV UTF-8")'
        )
    page = page or "cp1252"
    example = next(word for word in _WORD.findall(sample.decode(page, "replace")) if not word.isascii())
    notice = (
        f"{place} is not UTF-8: read as {_CODE_PAGES[page]} Windows-{page[2:]}, as in {example[:30]!r}; "
        "if that looks wrong, save it as UTF-8"
    )
    return data.decode(page, "replace"), [notice]


def code_page(sample: bytes) -> str | None:
    """Return the first Windows code page in which some text reads well, if any."""
    return next((page for page in _CODE_PAGES if _reads_well(sample.decode(page, "replace"))), None)


def _has_utf8(sample: bytes) -> bool:
    return not sample.decode("utf-8", "ignore").isascii()


def _reads_well(text: str) -> bool:
    """Return whether the words outside ASCII look like words: letters of one alphabet, in a usual case."""
    for word in set(_WORD.findall(_PUNCTUATION.sub(" ", text))):
        if word.isascii():
            continue
        cyrillic = re.fullmatch("[\u0400-\u04ff]+", word)
        latin = re.fullmatch("[A-Za-z\xc0-\u024f]+", word) and not re.search("[^A-Za-z]{4}", word)
        cased = word.islower() or word.istitle() or word.replace("ß", "").isupper()
        if not (cased and (cyrillic or (latin and (len(word) < 3 or re.search("[A-Za-z]", word))))):
            return False
    return True


def _stray_byte(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("grooming-stray-byte", _stray_byte)
