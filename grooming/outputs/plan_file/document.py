"""The shape of a plan file. docs/schemas/plan-3.json is generated from it, and earlier versions fit it."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from grooming.model.colouring.bill import LinkUse, SiteEquipment
from grooming.model.colouring.plan import Extension, Reservation
from grooming.model.colouring.totals import Regenerator
from grooming.model.equipment.bill import BillItem, SpectrumUse
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit, EquipmentTotals, OpticalChannel
from grooming.model.equipment.hardware import InstalledCard, InstalledShelf
from grooming.model.equipment.line import FibreEnd, InstalledAmplifier
from grooming.model.equipment.plan import EquipmentExtension, LineSystem
from grooming.model.grid import Channel
from grooming.model.result import Rejection
from grooming.model.settings import EquipmentSettings, Settings
from grooming_topologies.limits import MAX_LIGHTPATHS, MAX_LINKS, MAX_SITES
from grooming_topologies.network import Link, Site

FORMAT = "grooming-plan"
VERSION = 3

_Whole = Annotated[int, Field(strict=True, ge=-(10**15), le=10**15)]


class _Section(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class NetworkSection(_Section):
    """The sites and links. A link with no known length has a `length_km` of null."""

    name: str = ""
    nodes: Annotated[tuple[Site, ...], Field(max_length=MAX_SITES)]
    links: Annotated[tuple[Link, ...], Field(max_length=MAX_LINKS)]


class LightpathEntry(_Section):
    """A route of site ids, on one wavelength. Wavelengths count from 1."""

    id: str
    route: tuple[str, ...]
    units: _Whole
    wavelength: Annotated[int, Field(strict=True, le=MAX_LIGHTPATHS)]
    profit: float = 1.0
    demand: str | None = None
    protects: str | None = None
    diverse_from: tuple[str, ...] = ()
    live: bool = False


class TotalsSection(_Section):
    """What the plan uses. `cost` is there if the settings give prices."""

    regenerators: _Whole
    oadms: _Whole
    adms: _Whole
    span: _Whole
    wavelengths: _Whole
    cost: float | None = None


class SharedElement(_Section):
    """A link, a risk group or a site."""

    kind: Literal["link", "risk", "site"]
    name: str


class SharedEntry(_Section):
    """The ids of two that were to stay apart, and what they share. It follows from the routes."""

    one: str
    other: str
    shared: tuple[SharedElement, ...]


class PlanDocument(_Section):
    """What the plans of both models hold."""

    format: Literal["grooming-plan"]
    algorithm: str = ""
    lower_bound: float | None
    notices: tuple[str, ...] = ()
    network: NetworkSection
    rejected: tuple[Rejection, ...]
    shared: tuple[SharedEntry, ...] = ()


class ColouringDocument(PlanDocument):
    """A plan of the colouring model. `channels`, `bill_of_materials` and `link_use` follow from the rest."""

    version: Literal[1, 2]
    guarantee: str | None = None
    settings: Settings
    totals: TotalsSection
    extension: Extension | None = None
    lightpaths: Annotated[tuple[LightpathEntry, ...], Field(max_length=MAX_LIGHTPATHS)]
    regenerators: tuple[Regenerator, ...]
    reservations: tuple[Reservation, ...] = ()
    channels: tuple[Channel, ...] | None = None
    bill_of_materials: tuple[SiteEquipment, ...] | None = None
    link_use: tuple[LinkUse, ...] | None = None


class EquipmentDocument(PlanDocument):
    """A plan of the equipment model. `bill_of_materials` and `link_use` follow from the rest."""

    version: Literal[2, 3]
    settings: EquipmentSettings
    equipment: Catalogue
    totals: EquipmentTotals
    muxponder_cost: float | None = None
    extension: EquipmentExtension | None = None
    line_system: LineSystem | None = None
    circuits: Annotated[tuple[Circuit, ...], Field(max_length=MAX_LIGHTPATHS)]
    optical_channels: tuple[OpticalChannel, ...]
    cards: tuple[InstalledCard, ...] = ()
    shelves: tuple[InstalledShelf, ...] = ()
    fibre_ends: tuple[FibreEnd, ...] = ()
    amplifiers: tuple[InstalledAmplifier, ...] = ()
    bill_of_materials: tuple[BillItem, ...] | None = None
    link_use: tuple[SpectrumUse, ...] | None = None
