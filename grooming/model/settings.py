"""The rules that a plan keeps, and the total that it minimises."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from grooming_topologies.limits import MAX_GROOMING_FACTOR

Objective = Literal["regenerators", "oadms", "adms", "span", "wavelengths", "cost"]
Nodes = Literal["oadm", "roadm"]
Grid = Literal["dwdm50", "dwdm100", "cwdm"]
AnyGrid = Literal["flex", Grid]
Diversity = Literal["link", "site", "best"]
Architecture = Literal["none", "adm", "otn"]

STRICTEST_FIRST: tuple[Diversity, ...] = "site", "link", "best"
ANY_STRETCH = 1e15  # stands for no limit on the stretch, since JSON has no infinity

_Amount = Annotated[float, Field(ge=0, le=1e15)]
_Positive = Annotated[float, Field(gt=0, le=1e15)]
_Count = Annotated[int, Field(ge=1, le=10**9)]
_Routes = Annotated[int, Field(ge=1, le=100)]
_Stretch = Annotated[float, Field(ge=1)]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Prices(_Strict):
    """What one of each kind of equipment costs, in any one currency."""

    regenerator: _Amount = 0.0
    oadm: _Amount = 0.0
    adm: _Amount = 0.0


class EquipmentSettings(_Strict):
    """The rules of the equipment model. `margin_db` is asked on top of a GNPy library's own."""

    switching: Architecture = "adm"
    diversity: Diversity = "site"
    grid: AnyGrid = "flex"
    client_rate_gbps: _Positive = 10.0
    budget: _Amount | None = None
    routes: _Routes = 1
    max_stretch: _Stretch = 1.5
    margin_db: Annotated[float, Field(ge=-100, le=100)] = 0.0
    # Where new channels may go, if live ones outside it have widened the catalogue's band.
    new_channels_thz: tuple[float, float] | None = None
    minimize: Literal["cost", "order"] = "cost"
    any_route: bool = False  # within `max_stretch`, however many `routes` that is
    years: Annotated[float, Field(ge=0, le=1000)] = 5.0  # for which leases are paid


class Settings(_Strict):
    """The rules of the colouring model, and the total that it minimises."""

    grooming_factor: Annotated[int, Field(ge=1, le=MAX_GROOMING_FACTOR)] = 4
    nodes: Nodes = "oadm"
    minimize: Objective = "regenerators"
    reach_km: _Positive | None = None
    reach_hops: _Count | None = None
    max_wavelengths: _Count | None = None
    budget: _Amount | None = None
    prices: Prices | None = None
    grid: Grid = "dwdm50"
    line_rate_gbps: _Positive = 100.0
    routes: _Routes = 1
    max_stretch: _Stretch = 1.5
    diversity: Diversity = "site"
    any_route: bool = False  # within `max_stretch`, however many `routes` that is

    @property
    def has_reach(self) -> bool:
        """Whether signals may pass a site without being regenerated."""
        return self.reach_km is not None or self.reach_hops is not None

    @model_validator(mode="after")
    def _cost_needs_prices(self) -> Self:
        if self.minimize == "cost" and not (self.prices and any(self.prices.model_dump().values())):
            raise ValueError("--minimize cost needs prices, such as --price regenerator=900 --price adm=400")
        return self
