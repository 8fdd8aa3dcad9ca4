"""Facts about a plan in words, which the screen and the outputs share. Each model has its own `Phrases`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar

from grooming.model.amounts import tidy
from grooming.model.colouring.bill import LinkUse
from grooming.model.equipment.bill import SpectrumUse
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.outputs.screens.terminal import number
from grooming_topologies.wording import counted, listed

Line = tuple[str, str]  # a label and its text
PlanKind = TypeVar("PlanKind", bound=AnyPlan)

MOST_NAMED = 3  # links, sites or channels, where only the worst are named


def total_noun(key: str) -> str:
    """Return a total's name within a sentence: "span", or "OADMs"."""
    return f"{key[:-1].upper()}s" if key.endswith("adms") else key.replace("_gbps", " Gb/s")


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def gap_words(gap: float) -> str:
    """Return "2.5%". A gap that is not closed never reads as 0."""
    return f"{max(gap, 0.001):.1%}"


def under(label: str, texts: Iterable[str]) -> Iterator[Line]:
    """Yield a line for each text. Only the first has the label."""
    return (("" if k else label, text) for k, text in enumerate(texts))


def is_inventory(plan: AnyPlan) -> bool:
    """Return whether the plan only records a network that is already lit."""
    lit = plan.optical_channels if isinstance(plan, EquipmentPlan) else plan.lightpaths
    return bool(lit) and not plan.extension and all(each.live for each in lit)


def spares(plan: AnyPlan) -> int:
    """Return how many circuits or lightpaths protect another."""
    return sum(item.protects is not None for item in plan.carried)


def protected_words(plan: AnyPlan) -> str:
    """Return "4 of 34 working circuits"."""
    protected = len({item.protects for item in plan.carried} - {None})
    return f"{protected:,} of {counted(len(plan.carried) - spares(plan), f'working {plan.noun}')}"


def carried_on(plan: AnyPlan) -> str:
    """Return "33 optical channels" or "11 wavelengths". Reservations carry nothing, and are not counted."""
    if isinstance(plan, EquipmentPlan):
        return counted(sum(map(bool, plan.riders.values())), "optical channel")
    return counted(plan.totals.wavelengths, "wavelength")


@dataclass(frozen=True, slots=True)
class Total:
    """One of a plan's totals, beside that of its model's baseline, where that is known."""

    key: str
    used: float
    baseline: float | None = None
    decimals: int = 0  # of the saving, as a percentage

    @property
    def noun(self) -> str:
        """The total's name, within a sentence."""
        return total_noun(self.key)

    @property
    def name(self) -> str:
        """The total's name, as a heading."""
        return capitalised(self.noun)

    @property
    def at_least(self) -> bool:
        """Whether `baseline`, and so the saving, is only known to be this or more."""
        return self.key == "wavelengths"

    @property
    def saving(self) -> float | None:
        """The share of `baseline` that the plan saves, if it saves any."""
        return 1 - self.used / self.baseline if self.baseline and self.used < self.baseline else None

    @property
    def baseline_words(self) -> str:
        """The baseline, as "312" or "≥ 54", or nothing."""
        return "" if self.baseline is None else "≥ " * self.at_least + number(self.baseline)

    @property
    def saving_words(self) -> str:
        """The saving, as "2.4%" or "≥ 80%", or nothing."""
        return "≥ " * self.at_least + f"{self.saving:.{self.decimals}%}" if self.saving else ""


class Order(NamedTuple):
    """The price of all that must be bought, and a phrase for what that leaves out."""

    price: float
    scope: str


class Phrases(ABC, Generic[PlanKind]):
    """What there is to say about a plan. `baseline` names what its totals are measured against."""

    baseline: ClassVar[str]

    def __init__(self, plan: PlanKind) -> None:
        self.plan = plan

    @property
    @abstractmethod
    def minimised(self) -> str:
        """The key of the minimised total."""

    @property
    def guarantee(self) -> str | None:
        """What the algorithm promises."""
        return None

    @property
    def routes(self) -> int:
        """How many routes each demand could choose among, where that is a rule to state."""
        return self.plan.settings.routes

    @property
    def order(self) -> Order | None:
        """All that must be bought, where its price is not simply the minimised total."""
        return None

    def prices(self) -> Iterable[Line]:
        """Return the screen's lines on money, beyond the minimised total. The files have tables for it."""
        return ()

    @abstractmethod
    def totals(self) -> dict[str, Total]:
        """Return the plan's totals by key."""

    @abstractmethod
    def rules(self) -> Iterator[str]:
        """Yield the model's own settings, each in a few words, for the screen."""

    @abstractmethod
    def facts(self) -> Iterator[Line]:
        """Yield the model's own settings in full."""

    @abstractmethod
    def figures(self) -> str:
        """Return the screen's table."""

    @abstractmethod
    def details(self) -> Iterator[Line]:
        """Yield the screen's lines on how full the network is, for a plan that carries something."""

    @abstractmethod
    def warnings(self) -> Iterator[str]:
        """Yield a sentence for each thing that needs attention, other than rejections."""

    @abstractmethod
    def purchases(self) -> Iterator[Line]:
        """Yield what an extended plan buys and releases."""

    @abstractmethod
    def purchases_by_site(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        """Return the headings, and a row for each site, of what an extended plan buys."""

    def changes(self) -> Iterator[Line]:
        """Yield a line for each thing that an extended plan changes."""
        plan = self.plan
        if not (extension := plan.extension):
            return
        yield from self.purchases()
        moves = f"{len(extension.added):,} added, {len(extension.dropped):,} dropped, none moved"
        yield f"{capitalised(plan.noun)}s", moves
        if extension.fresh_cost is None:
            yield "A fresh plan", "could not be compared exactly; see the notes"
        elif (saving := tidy(plan.cost - extension.fresh_cost)) > 0:
            noun, fresh = total_noun(self.minimised), number(extension.fresh_cost)
            yield (
                "A fresh plan",
                f"would bring {noun} down by {number(saving)}, to {fresh}, by moving live {plan.noun}s",
            )
        else:
            yield "A fresh plan", "was not found to save anything"

    def crowded_links(self) -> str:
        """Return "2 links: A–B has 3 and B–C has 2" for those with several fibre pairs lit, or ""."""
        label = self.plan.network.link_label
        uses: Sequence[LinkUse | SpectrumUse] = self.plan.link_use
        crowded = sorted(uses, key=lambda use: -use.fibre_pairs)
        links = [
            f"{label(use.source, use.target)} has {use.fibre_pairs}" for use in crowded if use.fibre_pairs > 1
        ]
        return f"{counted(len(links), 'link')}: {listed(links)}" if links else ""
