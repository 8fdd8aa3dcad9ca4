"""From a catalogue's keys to its value, or to an error that names the key."""

import difflib
from collections import Counter
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from grooming.model.equipment.catalogue import Catalogue, ClientPort, Mode
from grooming_topologies.errors import InputError
from grooming_topologies.wording import key_path

LIBRARY_KEY = "gnpy_library"

_TABLES: dict[str, type[BaseModel]] = {"modes": Mode, "client_ports": ClientPort}
_TOP_KEYS = (*Catalogue.model_fields, LIBRARY_KEY)


def validated(data: dict[str, Any], path: Path) -> Catalogue:
    """Return the catalogue that the file at `path` holds."""
    try:
        catalogue = Catalogue.model_validate(data)
    except ValidationError as error:
        raise InputError(f"{path}{_explain(data, error)}") from None
    for gbps, times in Counter(port.gbps for port in catalogue.client_ports).items():
        if times > 1:
            raise InputError(f"{path}, client_ports: {times} have a gbps of {gbps:g}; keep one")
    return catalogue


def _explain(data: dict[str, Any], error: ValidationError) -> str:
    # A misspelt key is also a missing one, and the spelling is the better thing to say.
    first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    if not (keys := first["loc"]):
        return ": " + first["msg"].removeprefix("Value error, ")
    place = key_path(data, keys)
    if keys[0] == "modes" and len(keys) == 3 and (name := data["modes"][keys[1]].get("name")):
        place += f" (mode {name!r:.60})"
    if first["type"] == "extra_forbidden":
        return f", {place}: {_unknown(str(keys[-1]), _TABLES.get(str(keys[0])))}"
    if keys[0] == "band_thz":
        mend = "give the two edges in THz, like [191.325, 196.125]"
    elif first["type"] == "missing":
        judge = f", or name a {LIBRARY_KEY} to judge reach" if keys[-1] == "reach_km" else ""
        return f", {place}: this is missing; add it, as in `grooming equipment coherent`{judge}"
    elif keys[0] in _TABLES and len(keys) < 3:
        mend = f"write each as a table headed [[{keys[0]}]]"
        mend += f", and at most {first['ctx']['max_length']}" if first["type"] == "too_long" else ""
    elif first["type"] == "float_type":
        mend = "give a number, with no quotes and no unit"
    else:
        mend = first["msg"].replace("Input", "it", 1)
    return f", {place}: this is {first['input']!r:.60}; {mend}"


def _unknown(key: str, table: type[BaseModel] | None) -> str:
    known = list(table.model_fields if table else _TOP_KEYS)
    if table and key in _TOP_KEYS:
        return "this is a key of the whole catalogue; move it above the first table"
    nearest = difflib.get_close_matches(key.lower(), known, 1)
    return "no such key; " + (
        f"did you mean {nearest[0]}?" if nearest else f"the keys are {', '.join(known)}"
    )
