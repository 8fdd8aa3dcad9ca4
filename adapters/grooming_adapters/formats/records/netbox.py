"""NetBox's sites and circuits: replies of its REST API, and the CSV export of its table of circuits.

Its table of sites is a list of sites like any other.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from grooming_adapters.assembly.demand_rows import add_request
from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.assembly.network_rows import add_link, site_of
from grooming_adapters.assembly.sizes import settle_sizes
from grooming_adapters.files.documents import dig, entries, section, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.tables import Fields, Row, find_table
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.header import HEADER_WITHIN
from grooming_adapters.tables.vocabulary import DEMAND, LINK, SITE
from grooming_adapters.values.headings import words_of
from grooming_topologies.errors import InputError

_OWN = {
    "id": "cid, circuit id",
    "type": "type, circuit type",
    "source": "side a, termination a",
    "target": "side z, termination z",
}
_HEADINGS = Fields(**_OWN, provider="provider")
_CIRCUIT, _SERVICE = LINK.plus(**_OWN), DEMAND.plus(**_OWN)
_FIBRE = re.compile(r"\b(dark\w*|unlit|df|iru|fib(re|er|ra)s?|lwl|glasfaser|fon)\b")
_LIT = re.compile(
    r"\b(lit|waves?|wavelength|internet|broadband|ethernet|channel|access|transit|dia|ftt\w|g?pon)\b"
)
_MODEL = re.compile(r"/api/(\w+/[\w-]+)/")
_BOOKKEEPING = ("id", "url", "display", "display_url", "created", "last_updated", "custom_fields", "slug")
_ALL_AT_ONCE = (
    "ask again with ?limit=0, and with MAX_PAGE_SIZE = 0 in NetBox's settings if there are over 1,000"
)


def _records(source: Source) -> list[Any]:
    found = source.json if isinstance(source.json, list) else dig(source.json, "results")
    return found if isinstance(found, list) else []


def _model(record: Any) -> str:
    """Return such as "dcim/sites" for a record of NetBox's, and otherwise ""."""
    if not isinstance(record, dict):
        return ""
    if "cid" in record and isinstance(record.get("termination_a") or record.get("termination_z"), dict):
        return "circuits/circuits"
    if url := _MODEL.search(text_at(record, "url")):
        return url[1]
    return "dcim/sites" if record.keys() >= {"name", "slug", "latitude"} else ""


def _recognises(source: Source) -> bool:
    if source.is_document:
        is_reply = section(source.json).keys() >= {"count", "next", "results"}
        return is_reply or any(map(_model, _records(source)[:HEADER_WITHIN]))
    if not re.search(r"(?i)(side|termination).?z", source.text[:20_000]):
        return False
    headers = (_HEADINGS.match(tuple(cells)).keys() for cells in source.sheets[0].rows[:HEADER_WITHIN])
    return any(named >= {"id", *ENDS} and named & {"type", "provider"} for named in headers)


def _read(source: Source, draft: Draft) -> None:
    if source.is_document:
        _read_reply(source, draft)
        return

    def rows(fields: Fields, notices: list[str]) -> list[Row]:
        table = find_table(source.sheets[0], fields, ENDS, draft.hints()) if source.sheets else None
        if table is None:
            raise InputError(f"{source.name}: has no circuits under Side A and Side Z; export them again")
        if fields is _SERVICE:
            settle_sizes(table)
        table.required = ("id",)
        table.record(draft.usage, "links" if fields is _CIRCUIT else "demands")
        found = list(table.rows())
        notices += table.notices
        return found

    def add_circuits() -> None:
        if draft.demands_only or (draft.spans and not has_fibre):
            _add_services(rows(_SERVICE, draft.demand_notices), draft)
        else:
            _add_fibres(rows(_CIRCUIT, draft.notices), source.name, draft)

    # Lit circuits are demands where another file gives the links, which tables do one step later.
    circuits = find_table(source.sheets[0], _HEADINGS, ENDS) if source.sheets else None
    types = set() if circuits is None else set(circuits.cells("type"))
    has_fibre = any(_is_fibre(kind) or draft.usage.chose(kind) for kind in types)
    draft.postpone(add_circuits if has_fibre else lambda: draft.postpone(add_circuits))


def _read_reply(source: Source, draft: Draft) -> None:
    file, records, count = source.name, _records(source), dig(source.json, "count")
    is_short = isinstance(count, int) and count > len(records)
    if is_short or dig(source.json, "next") or dig(source.json, "previous"):
        of_all = f", with {len(records):,} of {count:,} records" if is_short else ""
        raise InputError(f"{file}: is one page of a longer reply{of_all}; {_ALL_AT_ONCE}")
    models: dict[str, list[tuple[dict[str, Any], str]]] = {}
    for record, place in entries({"results": records}, "results", file):
        models.setdefault(_model(record), []).append((record, place))
    if not models:
        raise InputError(
            f"{file}: holds no records; check the filter of the request, and the token's permissions"
        )
    _add_sites(models.pop("dcim/sites", []), file, draft)
    for location, _ in models.pop("dcim/locations", []):
        draft.link_aliases[_location(location)] = text_at(location, "site", "name")
        draft.usage.record(file, "", "records", "locations", "the sites of locations")
    circuits = models.pop("circuits/circuits", [])
    for model, others in models.items():
        for _, place in others:
            draft.tally.add(
                "left out", "record", "of neither sites nor circuits, but", place, model or "unknown"
            )

    def add_circuits() -> None:
        fields, things = (_SERVICE, "demands") if draft.demands_only else (_CIRCUIT, "links")
        flat = ((_circuit(record, place, draft), place) for record, place in circuits)
        rows = attribute_rows(flat, fields, draft.hints(), file, things)
        if draft.demands_only:
            _add_services(rows, draft)
        else:
            _add_fibres(rows, file, draft)

    if circuits:
        draft.postpone(add_circuits)  # the locations may be in a later file


def _attributes(record: dict[str, Any]) -> dict[str, Any]:
    """Return a record's fields and custom fields, with each choice or related object as its name."""

    def named(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(named, value))
        return next(filter(None, (text_at(value, key) for key in ("name", "label", "value"))), value)

    own = {
        key: value for key, value in record.items() if key not in _BOOKKEEPING and not key.endswith("_count")
    }
    return {key: named(value) for key, value in (section(record, "custom_fields") | own).items()}


def _add_sites(sites: Sequence[tuple[dict[str, Any], str]], file: str, draft: Draft) -> None:
    flat = ((_attributes(record), place) for record, place in sites)
    for (record, _), row in zip(sites, attribute_rows(flat, SITE, draft.hints(), file, "sites"), strict=True):
        name = row.required("name")  # which NetBox keeps unique
        draft.add_site(site_of(draft, row, name), row.place)
        draft.aliases.setdefault(text_at(record, "slug") or name, name)


def _location(location: Any) -> str:
    return f"NetBox's location {text_at(location, 'id')}"


def _circuit(record: dict[str, Any], place: str, draft: Draft) -> dict[str, Any]:
    """Return a circuit's attributes, with a site's name or nothing for each end."""
    if not record.keys() & {"termination_a", "termination_z"}:
        raise InputError(f"{place}: has no terminations; export the circuits without brief or fields")
    circuit = _attributes(record)
    for key in "termination_a", "termination_z":
        end = section(record, key)
        # Up to version 4.1 a termination has a site. Later it may have a location, a region and so on.
        place_of_end, kind = end.get("termination"), text_at(end, "termination_type") or "dcim.site"
        if kind == "dcim.location":
            site = text_at(place_of_end, "site", "name") or draft.link_aliases.get(_location(place_of_end))
            if not site:
                raise InputError(
                    f"{place}: ends at the location {text_at(place_of_end, 'name')!r}, "
                    "whose site is not given; name the export of /api/dcim/locations/ as well"
                )
            circuit[key] = site
        else:
            circuit[key] = text_at(end.get("site") or (kind == "dcim.site" and place_of_end), "name")
    unit = circuit.pop("distance_unit", None)
    if distance := text_at(circuit, "distance"):
        circuit["distance"] = f"{distance} {text_at(record, 'distance_unit', 'value') or text_at(unit)}"
    speeds = (dig(record, key, "port_speed") for key in ("termination_a", "termination_z"))
    if rate := circuit.pop("commit_rate", None) or next(filter(None, speeds), None):
        circuit["commit rate (kbps)" if draft.demands_only else "commit_rate"] = rate
    return circuit


def _is_fibre(kind: str) -> bool:
    words = " ".join(words_of(kind))
    return "dark" in words or bool(_FIBRE.search(words) and not _LIT.search(words))


def _between_two_sites(rows: Sequence[Row], draft: Draft) -> Iterator[Row]:
    tally = draft.demand_tally if draft.demands_only else draft.tally
    for row in rows:
        if not all(map(row.has, ENDS)):
            tally.add("left out", "circuit", "without a site at each end", row.place)
        elif row.text("source") == row.text("target"):
            tally.add("left out", "circuit", "inside one site", row.place)
        else:
            yield row


def _add_fibres(rows: Sequence[Row], file: str, draft: Draft) -> None:
    """Add the dark fibres as links. --sheet may name the types of circuit that are."""
    is_chosen = any(draft.usage.chose(row.text("type")) for row in rows)
    for row in _between_two_sites(rows, draft):
        kind = row.text("type")
        is_fibre = draft.usage.chose(kind) if is_chosen else _is_fibre(kind) or not kind
        if kind:
            draft.usage.record(file, "", "layer", kind, "links" * is_fibre, minor=True)
        if not is_fibre:
            draft.tally.add("left out", "circuit", "not of dark fibre (see --sheet), but", row.place, kind)
        elif add_link(draft, row, row.text("source"), row.text("target")):
            if not kind:
                draft.tally.add("took", "circuit", "with no type for dark fibre", row.place)
            if draft.spans[-1].length_km is None:
                draft.tally.add("found no length for", "circuit", "", row.place)


def _add_services(rows: Sequence[Row], draft: Draft) -> None:
    for row in _between_two_sites(rows, draft):
        if _is_fibre(row.text("type")):
            draft.demand_tally.add("left out", "circuit", "of dark fibre", row.place)
        else:
            add_request(draft, row, row.text("source"), row.text("target"))


READER = Reader("netbox", _recognises, _read)
