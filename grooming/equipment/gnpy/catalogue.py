"""A catalogue whose modes are a GNPy library's. A TOML file may choose among them, and give prices."""

import difflib
from collections.abc import Callable
from pathlib import Path

from grooming.equipment.gnpy.library import Json, LibraryMode, library_modes, tuning_band_thz, usable_modes
from grooming.model.equipment.catalogue import Catalogue
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed


def with_library(
    data: Json, library: Json, path: Path, validated: Callable[[Json, Path], Catalogue]
) -> tuple[Catalogue, list[str]]:
    """Return the catalogue, with what `data` lacks taken from the library, and notices."""
    known = library_modes(library)
    given = _given_modes(data.get("modes", []), known, path)
    usable, notices = usable_modes(library, [entry["name"] for entry in given])
    if not usable:
        raise InputError(f"{path}: no transceiver has a mode to plan with; {'; '.join(notices) or 'add one'}")
    entries = [entry for entry in given if entry["name"] in usable] or [{"name": name} for name in usable]
    if given and (others := [name for name in known if all(name != entry["name"] for entry in given)]):
        notices.append(
            f"did not use {counted(len(others), 'unlisted mode')} of the library: {listed(others)}"
        )
    if unpriced := [entry["name"] for entry in entries if "price" not in entry]:
        _check_costs(unpriced, usable, path, mixed=len(unpriced) < len(entries))
        if len({usable[name].mode["cost"] for name in unpriced}) == 1 < len(unpriced):
            notices.append(
                "every mode has the same cost, so the plan has the fewest transponders; "
                "a TOML catalogue can name the library and give prices"
            )
    modes = [_defaults(usable[entry["name"]]) | entry for entry in entries]
    tunable = tuning_band_thz(usable.values())
    catalogue = validated({"band_thz": list(tunable), **data, "modes": modes}, path)
    for mode in catalogue.modes:
        if mode.width_ghz < (least := _defaults(usable[mode.name])["width_ghz"]):
            raise InputError(
                f"{path}, width_ghz of mode {mode.name!r}: this is {mode.width_ghz:g}; "
                f"give at least the library's min_spacing, {least:g}"
            )
    band = max(catalogue.band_thz[0], tunable[0]), min(catalogue.band_thz[1], tunable[1])
    if band != catalogue.band_thz:
        cover = f"the transceivers cover only {tunable[0]:g} to {tunable[1]:g} THz"
        if band[0] >= band[1]:
            raise InputError(f"{path}, band_thz: {cover}; give a band within that, or leave it out")
        notices.append(f"narrowed band_thz, since {cover}")
    return catalogue.model_copy(update={"band_thz": band}), notices


def _given_modes(modes: object, known: dict[str, LibraryMode], path: Path) -> list[Json]:
    if not isinstance(modes, list) or not all(isinstance(entry, dict) for entry in modes):
        raise InputError(f"{path}, modes: write each as a table headed [[modes]]")
    for number, entry in enumerate(modes):
        if not isinstance(name := entry.get("name", ""), str) or name not in known:
            nearest = difflib.get_close_matches(str(name), known, 1)
            mend = f"did you mean {nearest[0]!r}?" if nearest else f"it has {listed(list(map(repr, known)))}"
            raise InputError(f"{path}, modes[{number}].name: the library has no mode {name!r}; {mend}")
        if "reach_km" in entry:
            raise InputError(f"{path}, modes[{number}].reach_km: GNPy decides the reach; leave this out")
    return modes


def _check_costs(unpriced: list[str], modes: dict[str, LibraryMode], path: Path, *, mixed: bool) -> None:
    if mixed:
        raise InputError(
            f"{path}, price of mode {unpriced[0]!r}: this is missing; "
            "add it, since the library's cost is not in the currency of the other prices"
        )
    for name in unpriced:
        if modes[name].mode.get("cost") is None:
            raise InputError(f"{path}: the library's mode {name!r} has no cost; add one")


def _defaults(each: LibraryMode) -> Json:
    mode = each.mode
    return {
        "gbps": mode["bit_rate"] / 1e9,
        "reach_km": None,
        "width_ghz": mode["min_spacing"] / 1e9,
        "price": mode.get("cost"),
    }
