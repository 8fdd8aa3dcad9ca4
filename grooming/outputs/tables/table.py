"""What a table is, and the columns and cells that the tables of both models share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from grooming.model.plans import AnyPlan, Carried
from grooming.outputs.text import writable
from grooming_topologies.network import Link, Network, Route

Cell = str | int | float | None
Record = Mapping[str, Cell]


class Column(NamedTuple):
    """`key` names the column for a program, and `heading` for a person."""

    key: str
    heading: str
    type: type = int


class Table(NamedTuple):
    """Columns, and rows that can be read once. An empty cell is None.

    `places` has the site ids on which each row lies, if rows have a place: one site, a link's two, a
    route, or none. `sums` are rows that go beneath the others, and `notes` sentences beneath those.
    """

    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]
    places: Sequence[Route] = ()
    sums: Sequence[Sequence[Cell]] = ()
    notes: Sequence[str] = ()

    @property
    def keys(self) -> list[str]:
        """The columns' keys."""
        return [column.key for column in self.columns]

    def records(self) -> Iterable[Record]:
        """Return the rows, each with its cells by key."""
        keys = self.keys
        return (dict(zip(keys, row, strict=True)) for row in self.rows)

    def without(self, keys: Collection[str]) -> "Table":
        """Return the table less these columns, and with no sums."""
        columns = [column for column in self.columns if column.key not in keys]
        return tabulated(self.title, columns, self.records(), self.places)._replace(notes=self.notes)


def tabulated(
    title: str, columns: Sequence[Column], records: Iterable[Record], places: Sequence[Route] = ()
) -> Table:
    """Return a table of the records' cells. A key that is no column's is left out."""
    keys = [column.key for column in columns]
    return Table(title, columns, (tuple(map(record.get, keys)) for record in records), places)


ENDS = Column("source", "From", str), Column("target", "To", str)
ROUTE, HOPS = Column("route", "Route", str), Column("hops", "Hops")
LENGTH = Column("length_km", "Length (km)", float)
SITE = Column("name", "Site", str)
CHANNEL, THZ, NM = Column("channel", "Channel", str), Column("thz", "THz", float), Column("nm", "nm", float)
FIBRE_PAIR = Column("fibre_pair", "Fibre pair")
CHANNELS_LIT, FIBRE_PAIRS = Column("channels", "Channels lit"), Column("fibre_pairs", "Fibre pairs")
FILL = Column("fill_percent", "Fill (%)", float)
UNITS, GBPS = Column("units", "Units"), Column("gbps", "Gb/s", float)
PROFIT, COST = Column("profit", "Profit", float), Column("cost", "Cost", float)
PROTECTS = Column("protects", "Protects", str)
STATUS, REASON = Column("status", "Status", str), Column("reason", "Reason", str)


def id_column(plan: AnyPlan) -> Column:
    """Return the column of the lightpaths' or circuits' ids."""
    return Column("id", f"{plan.noun.capitalize()} id", str)


def site_labels(network: Network) -> dict[str, str]:
    """Return what each site id is called in outputs."""
    return {site: writable(network.label(site)) for site in network.site}


def route_km(network: Network, route: Route) -> float | None:
    """Return a route's length to the metre, if it is known."""
    km = network.length_km(route)
    return None if km is None else round(km, 3)


def joined(texts: Iterable[str]) -> str | None:
    """Return several texts as one cell."""
    return writable("; ".join(texts)) or None


def percent(part: float, whole: float | None) -> float | None:
    """Return a share to one decimal, if there is a whole."""
    return round(100 * part / whole, 1) if whole else None


def route_cells(network: Network, labels: Mapping[str, str], route: Route) -> Record:
    """Return the cells of `ENDS`, `ROUTE`, `HOPS` and `LENGTH`."""
    return {
        "source": labels[route[0]],
        "target": labels[route[-1]],
        "route": ">".join(map(labels.__getitem__, route)),
        "hops": len(route) - 1,
        "length_km": route_km(network, route),
    }


def diversity_columns(plan: AnyPlan, *, always_demands: bool = False) -> list[Column]:
    """Return the columns that say what stays apart from what, as far as the plan needs them.

    `diverse_from` names demands, so the demands' ids come with it.
    """
    columns = [PROTECTS] * any(item.protects for item in plan.carried)
    columns += [Column("diverse_from", "Diverse from", str)] * any(item.diverse_from for item in plan.carried)
    if (columns or always_demands) and any(item.demand for item in plan.carried):
        columns.append(Column("demand_id", "Of demand", str))
    return columns


def request_cells(item: Carried) -> Record:
    """Return the id, `PROFIT`, `STATUS` and `diversity_columns` of a lightpath or a circuit."""
    return {
        "id": writable(item.id),
        "profit": item.profit,
        "status": "planned",
        "protects": item.protects and writable(item.protects),
        "diverse_from": joined(item.diverse_from),
        "demand_id": item.demand and writable(item.demand),
    }


def link_ends(network: Network) -> list[Route]:
    """Return the `places` of a table with a row for each link."""
    return [(link.source, link.target) for link in network.links]


def link_limit_columns(network: Network) -> list[Column]:
    """Return the columns of the links' own limits and risks, as far as the network has them."""
    limited = any(link.fibre_pairs for link in network.links)
    return [
        *[Column("fibre_pairs_available", "Fibre pairs available")] * limited,
        *[Column("risks", "Risks", str)] * any(link.risks for link in network.links),
    ]


def link_cells(labels: Mapping[str, str], link: Link) -> Record:
    """Return the cells of `ENDS`, `LENGTH` and `link_limit_columns`."""
    return {
        "source": labels[link.source],
        "target": labels[link.target],
        "length_km": link.length_km,
        "fibre_pairs_available": link.fibre_pairs,
        "risks": joined(link.risks),
    }
