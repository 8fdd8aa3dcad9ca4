"""Writing and reading the plan file of either model."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.failures import Overlap, overlaps
from grooming.model.plans import AnyPlan
from grooming.outputs.plan_file import colouring, equipment
from grooming.outputs.plan_file.document import FORMAT, VERSION, ColouringDocument, EquipmentDocument
from grooming.outputs.plan_file.sections import encode, entries
from grooming.outputs.saved import as_document, saved_data
from grooming.verify.equipment import unreadable
from grooming.verify.errors import InvalidPlan
from grooming.verify.plans import find_faults
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network

_LINES_AT_ONCE = 1_000
_OPTIONAL_OF_SITES = ("longitude", "latitude", "position", "switching", "node")
_OPTIONAL_OF_LINKS = ("geometry", "fibre_pairs", "risks", "price", "lease_per_year", "loss_db")


def plan_json(plan: AnyPlan) -> Iterator[str]:
    """Yield the plan file in pieces. Each entry of a list has a line, so plans can be edited and compared."""
    sections = equipment.sections(plan) if isinstance(plan, EquipmentPlan) else colouring.sections(plan)
    head = {"format": FORMAT, "version": sections.version, **sections.head}
    yield "{\n" + "".join(f' "{key}": {encode(value)},\n' for key, value in head.items())
    yield f' "network": {{"name": {encode(plan.network.name)}, "nodes": '
    yield from _lines(entries(plan.network.sites, _OPTIONAL_OF_SITES))
    yield ', "links": '
    yield from _lines(entries(plan.network.links, _OPTIONAL_OF_LINKS))
    yield "}"
    for key, rows in sections.lists.items():
        yield f',\n "{key}": '
        yield from _lines(rows)
    if shared := overlaps(plan):
        yield ',\n "shared": '
        yield from _lines(map(_shared_entry, shared))
    yield "\n}\n"


def write_plan(plan: AnyPlan, path: Path) -> None:
    """Write the plan file."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        file.writelines(plan_json(plan))


def read_plan(path: Path) -> AnyPlan:
    """Return the plan in a file. Raises `InvalidPlan` if it breaks a rule."""
    data = saved_data(path, "plan", VERSION)
    document: ColouringDocument | EquipmentDocument
    plan: AnyPlan
    if "circuits" in data or "optical_channels" in data:
        document = as_document(data, path, "plan", EquipmentDocument)
        plan = equipment.plan_in(document, _network(document, path))
        if document.version == 2 and not unreadable(plan):
            plan = equipment.migrated(plan, document)
    else:
        document = as_document(data, path, "plan", ColouringDocument)
        plan = colouring.plan_in(document, _network(document, path))
    if faults := find_faults(plan) or list(_stale_sections(plan, document)):
        raise InvalidPlan(str(path), faults)
    return plan


def _network(document: ColouringDocument | EquipmentDocument, path: Path) -> Network:
    try:
        network = Network(document.network.nodes, document.network.links, document.network.name)
    except InputError as error:
        raise InputError(f"{path}, network: {error}") from None
    named = [site for entry in document.rejected for site in (entry.source, entry.target)]
    if extension := document.extension:
        rows = [row for rows in (extension.to_buy, extension.released) for row in rows]
        named += [getattr(row, key, None) for row in rows for key in ("site", "towards")]
    for site in named:
        if site is not None and site not in network.site:
            raise InputError(
                f"{path}: `rejected` or `extension` names {site!r}, which is not a site's id; mend it"
            )
    return network


def _stale_sections(plan: AnyPlan, document: ColouringDocument | EquipmentDocument) -> Iterator[str]:
    """An edit can leave a valid plan beside an order list that no longer belongs to it."""
    derived: list[tuple[str, object, object]] = [
        ("bill_of_materials", document.bill_of_materials, plan.bill_of_materials),
        ("link_use", document.link_use, plan.link_use),
    ]
    if isinstance(document, ColouringDocument) and not isinstance(plan, EquipmentPlan):
        derived[:0] = [
            ("totals.cost", document.totals.cost, colouring.price(plan)),
            ("channels", document.channels, colouring.channels(plan)),
        ]
    for key, stated, actual in derived:
        if stated is not None and stated != actual:
            yield (
                f"`{key}` does not match the {plan.noun}s; delete that key, "
                "and `grooming export` writes it anew"
            )


def _shared_entry(overlap: Overlap) -> str:
    shared = [{"kind": element.kind, "name": element.name} for element in overlap.shared]
    return encode({"one": overlap.one, "other": overlap.other, "shared": shared})


def _lines(rows: Iterable[str]) -> Iterator[str]:
    lead, rest = "[\n  ", iter(rows)
    while some := list(islice(rest, _LINES_AT_ONCE)):
        yield lead + ",\n  ".join(some)
        lead = ",\n  "
    yield "[]" if lead.startswith("[") else "\n ]"
