"""From a catalogue's keys to its value, or to an error that names the key."""

import difflib
import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from grooming.model.equipment.catalogue import (
    Amplifier,
    Cages,
    Card,
    Catalogue,
    ClientPort,
    Filter,
    Mode,
    Roadm,
    Shelf,
)
from grooming_topologies.clients import Client, client_named
from grooming_topologies.errors import InputError
from grooming_topologies.wording import key_path

LIBRARY_KEY = "gnpy_library"

_TABLES: dict[str, type[BaseModel]] = {
    "modes": Mode,
    "client_ports": ClientPort,
    "cards": Card,
    "shelves": Shelf,
    "filters": Filter,
    "roadms": Roadm,
    "amplifiers": Amplifier,
}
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
    for fault in _contradictions(catalogue):
        raise InputError(f"{path}, {fault}")
    return catalogue


def _contradictions(catalogue: Catalogue) -> Iterator[str]:
    """Yield each entry that could never be used as it is written, with the mend."""
    largest = max((shelf.slots for shelf in catalogue.shelves), default=math.inf)
    for table in _TABLES:
        for entry in getattr(catalogue, table):
            if entry.slots > largest:
                yield (
                    f"{table}: {entry.part or 'an entry'} takes {entry.slots} slots, and the largest shelf "
                    f"has {largest}; add a larger shelf, or correct its slots"
                )
    for card in catalogue.cards:
        if not (card.cages or (card.line_ports > 1 and (card.regenerates or card.switches))):
            yield f"cards: {card.part} has no cages and joins no two line ports; give it cages"
    for mode in catalogue.modes:
        cards = [card for card in catalogue.cards if mode.name in card.modes]
        caged = {gbps for card in cards for cages in card.cages for gbps in cages.gbps}
        for entry in mode.clients or ():
            gbps = entry if not isinstance(entry, str) else (client_named(entry) or Client("", 0, False)).gbps
            if gbps > mode.gbps:
                yield f"modes: {mode.name} is too slow for its client {entry}; take that out of its clients"
            if cards and not mode.router and catalogue.port_rate(gbps) not in caged:
                yield (
                    f"modes: {mode.name} lists the client {entry}, but none of its cards has a cage for "
                    f"a {catalogue.port_rate(gbps):g}G port; add one, or take the client out"
                )


def _explain(data: dict[str, Any], error: ValidationError) -> str:
    # A misspelt key is also a missing one, and the spelling is the better thing to say.
    first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    if not (keys := first["loc"]):
        return ": " + first["msg"].removeprefix("Value error, ")
    place = key_path(data, keys)
    if keys[0] == "modes" and len(keys) == 3 and (name := data["modes"][keys[1]].get("name")):
        place += f" (mode {name!r:.60})"
    elif keys[0] in _TABLES and len(keys) >= 3 and (part := data[str(keys[0])][keys[1]].get("part")):
        place += f" (part {part!r:.60})"
    if first["type"] == "extra_forbidden":
        return f", {place}: {_unknown(str(keys[-1]), Cages if len(keys) > 3 else _TABLES.get(str(keys[0])))}"
    if keys[0] == "band_thz":
        mend = "give the two edges in THz, like [191.325, 196.125]"
    elif first["type"] == "missing":
        example = {"cards": "cards", "shelves": "cards", "modes": "coherent", "client_ports": "coherent"}.get(
            str(keys[0]), "filters"
        )
        judge = f", or name a {LIBRARY_KEY} to judge reach" if keys[-1] == "reach_km" else ""
        return f", {place}: this is missing; add it, as in `grooming equipment {example}`{judge}"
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
