"""The filters, ROADM degrees and amplifiers of a plan, and the loss that a channel meets in them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import OpticalChannel
from grooming_topologies.network import Link, Network

# For a link that was not measured, if the catalogue gives no figure. It allows for splices and repairs.
USUAL_DB_PER_KM = 0.25

Stand = Literal["booster", "hut", "preamplifier"]
EndKey = tuple[str, str, int]  # a site, the site at the link's other end, and the fibre pair


@dataclass(frozen=True, slots=True)
class InstalledFilter:
    """A filter whose block starts at `first_thz`. `ports` has the id of the channel on each, or None."""

    id: str
    part: str
    first_thz: float
    ports: tuple[str | None, ...]


@dataclass(frozen=True, slots=True)
class InstalledDegree:
    """A ROADM degree. `ports` are the ids of the channels that it adds and drops; others pass it."""

    id: str
    part: str
    ports: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class FibreEnd:
    """What a `site` has on a `fibre` pair of its link `towards` another: `filters`, or a `degree`.

    The first filter faces the link, and each later one hangs on the express port of the one before.
    The last express port, or else the bare fibre, may be `joined_to` that of another end at the site,
    which is given by its `towards` and its `fibre`.
    """

    site: str
    towards: str
    fibre: int
    filters: tuple[InstalledFilter, ...] = ()
    degree: InstalledDegree | None = None
    joined_to: tuple[str, int] | None = None

    @property
    def key(self) -> EndKey:
        """Which end this is."""
        return self.site, self.towards, self.fibre


@dataclass(frozen=True, slots=True)
class InstalledAmplifier:
    """An amplifier for the light from `source` to `target` on a `fibre` pair, `km` from the source.

    A booster stands at the source after its filters, and a preamplifier at the target before them.
    """

    id: str
    part: str
    source: str
    target: str
    fibre: int
    stand: Stand
    km: float

    @property
    def site(self) -> str | None:
        """Where it stands, or None in a hut."""
        return {"booster": self.source, "preamplifier": self.target}.get(self.stand)


class LossStep(NamedTuple):
    """One element on a channel's way, with its loss and the sum so far. An amplifier's loss is below 0.

    It is at `site`, facing `towards`. Fibre and huts lie between those two. `unit` is a part's id.
    """

    element: Literal["add", "drop", "express", "fibre", "booster", "hut", "preamplifier"]
    site: str
    towards: str
    unit: str
    part: str
    db: float
    sum_db: float


def link_loss_db(link: Link, catalogue: Catalogue) -> float:
    """Return a link's measured loss, or else that of its length and its connectors."""
    if link.loss_db is not None:
        return link.loss_db
    per_km = USUAL_DB_PER_KM if catalogue.fibre_db_per_km is None else catalogue.fibre_db_per_km
    return per_km * (link.length_km or 0) + (catalogue.link_loss_db or 0)


class Losses:
    """Follows channels through the parts that a plan records."""

    def __init__(
        self,
        network: Network,
        catalogue: Catalogue,
        ends: Sequence[FibreEnd],
        amplifiers: Sequence[InstalledAmplifier],
    ) -> None:
        self._network, self._catalogue = network, catalogue
        self._ends = {end.key: end for end in ends}
        self._amplifiers = defaultdict(list)
        for each in sorted(amplifiers, key=lambda a: (a.stand != "booster", a.stand != "hut", a.km)):
            self._amplifiers[each.source, each.target, each.fibre].append(each)

    def steps(self, channel: OpticalChannel, *, backwards: bool = False) -> list[LossStep]:
        """Return each element from the transmitter at the route's first site, or its last, to the other."""
        hops = [(*hop, fibre) for hop, fibre in zip(pairwise(channel.route), channel.fibres, strict=True)]
        if backwards:
            hops = [(target, source, fibre) for source, target, fibre in reversed(hops)]
        steps, total = [], 0.0
        for source, target, fibre in hops:
            leaving = [*self._inwards(channel, (source, target, fibre))][::-1]
            for step in (
                *(s._replace(element="add") if s.element == "drop" else s for s in leaving),
                *self._along(source, target, fibre),
                *self._inwards(channel, (target, source, fibre)),
            ):
                db = max(step.db, -total)
                total += db
                steps.append(step._replace(db=round(db, 6) + 0.0, sum_db=round(total, 6)))
        return steps

    def margin_db(self, channel: OpticalChannel, mode: Mode | None) -> float | None:
        """Return what is left of a mode's budget in a channel's worse direction, or None if it has none."""
        budget = mode.budget_db if mode else None
        if budget is None:
            return None
        worse = max(self.steps(channel, backwards=backwards)[-1].sum_db for backwards in (False, True))
        return round(budget - worse, 2) + 0.0

    def _inwards(self, channel: OpticalChannel, key: EndKey) -> Iterator[LossStep]:
        """Yield the parts that a channel meets on its way from the link into a site."""
        end = self._ends.get(key) or FibreEnd(*key)
        units: Sequence[InstalledDegree | InstalledFilter] = [end.degree] if end.degree else end.filters
        for unit in units:
            kind = self._catalogue.degree[unit.part] if end.degree else self._catalogue.filter[unit.part]
            if channel.id in unit.ports:
                yield LossStep("drop", end.site, end.towards, unit.id, unit.part, kind.drop_db, 0)
                return
            yield LossStep("express", end.site, end.towards, unit.id, unit.part, kind.express_db or 0, 0)

    def _along(self, source: str, target: str, fibre: int) -> Iterator[LossStep]:
        """Yield a link's fibre and amplifiers. Its loss is taken to be even along it."""
        link = self._network.link(source, target)
        loss, behind = link_loss_db(link, self._catalogue), 0.0
        for each in self._amplifiers.get((source, target, fibre), ()):
            share = each.km / (link.length_km or 1) if each.stand == "hut" else float(each.site == target)
            if share > behind:
                yield LossStep("fibre", source, target, "", "", loss * (share - behind), 0)
            behind = share
            site, towards = (target, source) if each.site == target else (source, target)
            gain = self._catalogue.amplifier[each.part].gain_db
            yield LossStep(each.stand, site, towards, each.id, each.part, -gain, 0)
        if behind < 1:
            yield LossStep("fibre", source, target, "", "", loss * (1 - behind), 0)
