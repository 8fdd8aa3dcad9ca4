"""Opening a file that grooming saved: a plan or a schedule."""

from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from grooming_adapters.files.documents import read_json
from grooming_topologies.errors import InputError
from grooming_topologies.wording import key_path

Document = TypeVar("Document", bound=BaseModel)

# Whatever can be planned must open again, and a plan is far larger than its input.
_TIMES_THE_USUAL_LIMITS = 32
_OTHER_KINDS = {
    "grooming-plan": "this is a plan, not a schedule file; `grooming check` reads and checks it",
    "grooming-schedule": "this is a schedule, not a plan; `grooming.load_schedule` reads and checks it",
}


def saved_data(path: Path, kind: str, newest: int) -> dict[str, Any]:
    """Return the JSON in a "plan" or "schedule" file, whose format version is at most `newest`."""
    format_name = f"grooming-{kind}"
    make_one = f"make one with `grooming {kind} -o {kind}.json`"
    try:
        data = read_json(path, scale=_TIMES_THE_USUAL_LIMITS if _starts_as(path, format_name) else 1)
    except InputError:
        if not path.is_file() or path.suffix.lower() in (".json", ""):
            raise
        raise InputError(f"{path}: not a {kind} file; {make_one}") from None
    stated = data.get("format") if isinstance(data, dict) else None
    if stated != format_name:
        why = _OTHER_KINDS.get(str(stated), f'not a {kind} file (no "format": "{format_name}"); {make_one}')
        raise InputError(f"{path}: {why}")
    if isinstance(version := data.get("version"), int) and version > newest:
        raise InputError(
            f"{path}: this {kind} has format version {version}, and this grooming reads up to version "
            f"{newest}; upgrade grooming to open it"
        )
    return dict(data)


def as_document(data: dict[str, Any], path: Path, kind: str, model: type[Document]) -> Document:
    """Return a file's JSON as a document, or raise `InputError` with the place where it is not one."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        place = key_path(data, first["loc"])
        raise InputError(f"{path}, {place}: {first['msg']}; mend that entry, or {kind} again") from None


def _starts_as(path: Path, format_name: str) -> bool:
    if path.is_file():  # a pipe can be read only once
        with suppress(OSError), path.open("rb") as file:
            return f'"format": "{format_name}"'.encode() in file.read(64)
    return False
