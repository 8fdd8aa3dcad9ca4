"""What each sheet, layer, column and attribute was taken for, and where the user overruled that."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TypeAlias

from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded
from grooming_topologies.wording import listed

ColumnChoice: TypeAlias = Mapping[str, str | Sequence[str]]
SheetChoice: TypeAlias = str | Sequence[str]

_COLUMNS = ("column", "attribute")
_LABELS = frozenset(("id", "key", "name", "label", "fid", "objectid", "#", "link id", "link_id"))
_MOST_NAMED = 6  # for each file, in the note


class AmbiguityError(InputError):
    """Two readings are plausible, and the message names the flag that settles it."""


@dataclass(frozen=True)
class Use:
    """A `part` ("sheet", "layer", "column", "attribute", ...) in some `section` of a file.

    `taken_for` is "" if it was not used. What is `minor`, such as a link's label, is left out of the note.
    """

    file: str
    section: str
    part: str
    name: str
    taken_for: str = ""
    minor: bool = False

    @property
    def label(self) -> str:
        """Such as "sheet 'Links'", or "the table" for a part with no name."""
        return f"{self.part} {self.name[:60]!r}" if self.name else f"the {self.part}"


class Usage:
    """The user's overrules, and the record of the files that are read with them."""

    def __init__(self, columns: ColumnChoice | None = None, sheet: SheetChoice | None = None) -> None:
        if not isinstance(columns or {}, Mapping):
            raise InputError(
                f'columns is {columns!r}; give a heading for each role, as in {{"source": "From"}}'
            )
        self.columns = [
            (str(role).strip(), heading)
            for role, given in (columns or {}).items()
            for heading in _each(given)
        ]
        self.sheets = _each(sheet or ())
        self.followed: set[tuple[str, str]] = set()
        self.unread_limits: list[str] = []
        self._uses: dict[tuple[str, str, str, str], Use] = {}

    @property
    def uses(self) -> tuple[Use, ...]:
        """The record so far."""
        return tuple(self._uses.values())

    def record(
        self, file: str, section: str, part: str, name: str, taken_for: str = "", *, minor: bool = False
    ) -> None:
        """Record what something was taken for. Once used, it stays so."""
        use = Use(file, section, part, name, taken_for, minor or name.lower() in _LABELS)
        known = self._uses.setdefault((file, section, part, name), use)
        self._uses[file, section, part, name] = replace(
            known, taken_for=known.taken_for or taken_for, minor=known.minor or use.minor
        )

    def record_all(
        self,
        file: str,
        section: str,
        part: str,
        names: Iterable[str],
        used: Mapping[str, str],
        *,
        minor: bool = False,
    ) -> None:
        """Record several names, of which `used` gives those that were taken for something."""
        for name in dict.fromkeys(names):
            self.record(file, section, part, str(name), used.get(name, ""), minor=minor)

    def chose(self, sheet: str) -> bool:
        """Return whether the user named a sheet or a layer."""
        return folded(sheet) in map(folded, self.sheets)

    def note(self, mend: str = "see `grooming inspect`, and --column") -> tuple[str, ...]:
        """Return one short note of what was not used, or none."""
        unused: dict[str, dict[str, None]] = {}
        for use in sorted(self._uses.values(), key=lambda use: use.part in _COLUMNS):
            if not use.taken_for and not use.minor:
                name = repr(use.name[:40]) if use.part in _COLUMNS else use.label
                unused.setdefault(PurePath(use.file).name, {})[name] = None
        files = [f"{listed(list(names), _MOST_NAMED)} in {file}" for file, names in unused.items()]
        return (f"ignored {'; '.join(files)} ({mend})",) if files else ()

    def check(self) -> None:
        """Raise `InputError` for an overrule that matched nothing in any file."""
        sheets = [use for use in self._uses.values() if use.part in ("sheet", "layer")]
        for name in self.sheets:
            same = [use for use in sheets if folded(use.name) == folded(name)]
            if not same:
                names = listed([repr(use.name) for use in sheets], 12)
                mend = f"choose from {names}" if sheets else "leave it out, as the files have none"
                raise InputError(f"--sheet {name!r}: no sheet or layer has that name; {mend}")
            if not any(use.taken_for for use in same):
                raise InputError(f"--sheet {name!r}: found nothing to read on it in {same[0].file}; check it")
        labels = [use.name for use in self._uses.values() if use.part in _COLUMNS]
        for role, heading in self.columns:
            if (role, heading) in self.followed:
                continue
            flag = column_flag(role, heading)
            if heading and not any(is_headed(label, heading) for label in labels):
                names = listed([repr(label[:30]) for label in dict.fromkeys(labels)], 20)
                mend = f"choose from {names}" if labels else "leave it out, as the files have none"
                raise InputError(f"{flag}: no column or attribute is headed {heading!r}; {mend}")
            raise InputError(
                f"{flag}: {role!r} is not a role that {'its' if heading else 'any'} table has; "
                "use one such as source, target, length_km, name, count or gbps (see the page on formats)"
            )


def is_headed(label: str, heading: str) -> bool:
    """Return whether the user's `heading` means a column. One with no heading goes by its number."""
    return folded(label) in (folded(heading), f"column {heading}")


def column_flag(role: str, heading: str) -> str:
    """Return the flag as it is typed in a shell."""
    pair = f"{role}={heading}"
    return f"--column {pair}" if heading.isidentifier() or not heading else f'--column "{pair}"'


def _each(given: object) -> list[str]:
    values = given if isinstance(given, list | tuple | set) else [given]
    return ["" if value is None else str(value).strip() for value in values]
