"""The user's options, checked against each other and turned into settings."""

import math
from collections.abc import Mapping
from os import PathLike
from typing import Any, Literal, TypedDict, TypeVar, get_args

from pydantic import ValidationError

from grooming.model.equipment.catalogue import Catalogue
from grooming.model.settings import (
    ANY_STRETCH,
    AnyGrid,
    Architecture,
    Diversity,
    EquipmentSettings,
    Nodes,
    Objective,
    Prices,
    Settings,
)
from grooming_adapters.values.units import parse_rate
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_GROOMING_FACTOR


class ForecastRules(TypedDict, total=False):
    """The rules that may change for a forecast. None means the plan's own."""

    routes: int | Literal["any"] | None
    max_stretch: float | None
    protect: bool | None
    diversity: Diversity | None


class ExtensionRules(ForecastRules, total=False):
    """The rules that may change once a network is lit. None means the plan's own."""

    minimize: Objective | Literal["order"] | None
    prices: Mapping[str, float] | None
    max_wavelengths: int | None
    budget: float | None


class ModelRules(ExtensionRules, total=False):
    """The keywords that say what a plan must keep to. None means the default."""

    g: int | None
    nodes: Nodes | None
    reach_km: float | None
    reach_hops: int | None
    grid: AnyGrid | None
    line_rate: float | str | None
    client_rate: float | str | None
    switching: Architecture | None
    margin_db: float | None
    years: float | None


class Rules(ModelRules, total=False):
    """Those keywords, and the one that chooses the model."""

    equipment: str | PathLike[str] | None


_Model = TypeVar("_Model", Settings, EquipmentSettings)


_STRETCH_FOR_THE_ORDER = 2.0
_FLAGS = {
    "g": "-g",
    "grooming_factor": "-g",
    "reach_km": "--reach",
    "line_rate_gbps": "--line-rate",
    "prices": "--price",
    "client_rate_gbps": "--client-rate",
    "margin_db": "--margin",
}
# What takes the place of each rule of the colouring model.
_WITH_EQUIPMENT = {
    "g": "the catalogue's modes say what a channel carries",
    "line_rate": "the catalogue's modes give the line rates",
    "prices": "the catalogue gives the prices",
    "reach_km": "each of the catalogue's modes has its own reach",
    "reach_hops": "each of the catalogue's modes has its own reach",
    "nodes": "--switching says what a site may do",
    "max_wavelengths": "the catalogue's band and each link's fibre_pairs are the limits",
}


def settings_from(rules: ExtensionRules, base: Settings | None = None) -> Settings:
    """Return the colouring model's settings that the rules ask for, with the rest as in `base`."""
    given = _given(rules)
    for key in sorted(given.keys() & {"switching", "margin_db", "years"}):
        raise InputError(f"{_flag(key)} needs --equipment; try --equipment coherent, or leave it out")
    if given.get("minimize") == "order":
        raise InputError("--minimize order needs --equipment; try --equipment cards, or --minimize cost")
    if given.get("grid") == "flex":
        raise InputError("--grid flex needs --equipment; try --equipment coherent, or a fixed grid")
    if f"{given.get('minimize')}s" in get_args(Objective):
        given["minimize"] += "s"
    if "g" in given:
        given["grooming_factor"] = given.pop("g")
    if "line_rate" in given:
        given["line_rate_gbps"] = _gbps(given.pop("line_rate"), "--line-rate")
    if "client_rate" in given:
        line_rate = given.get("line_rate_gbps", (base or Settings()).line_rate_gbps)
        client_rate = _gbps(given.pop("client_rate"), "--client-rate")
        given["grooming_factor"] = _clients_per_line(client_rate, line_rate, given.get("grooming_factor"))
    return _validated(Settings, base, given)


def equipment_settings_from(
    rules: ExtensionRules, catalogue: Catalogue, base: EquipmentSettings | None = None
) -> EquipmentSettings:
    """Like `settings_from`, for the equipment model. With no `base`, the catalogue sets the defaults."""
    given = _given(rules)
    for key in sorted(given.keys() & _WITH_EQUIPMENT):
        raise InputError(
            f"{_flag(key)} has no meaning with --equipment, where {_WITH_EQUIPMENT[key]}; leave it out"
        )
    if given.get("minimize") not in (None, "order", "cost"):
        raise InputError(
            f"--minimize {given['minimize']} has no meaning with --equipment; give order or cost"
        )
    if base is None:
        given.setdefault("minimize", "order" if catalogue.has_real_parts else "cost")
        given.setdefault("grid", catalogue.usual_grid)
        given.setdefault("switching", "otn" if catalogue.cards else "adm")
    if given.get("minimize") == "order" and not (base and base.minimize == "order"):
        given = {"any_route": True, "max_stretch": _STRETCH_FOR_THE_ORDER} | given
    if "client_rate" in given:
        given["client_rate_gbps"] = _gbps(given.pop("client_rate"), "--client-rate")
    return _validated(EquipmentSettings, base, given)


def _given(rules: ExtensionRules) -> dict[str, Any]:
    """Return the rules that become settings, with words in lower case."""
    if unknown := rules.keys() - Rules.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {key: value for key, value in rules.items() if value is not None}
    for key in given.keys() & {"minimize", "nodes", "grid", "switching", "diversity"}:
        given[key] = str(given[key]).lower()
    if "routes" in given:
        given["any_route"] = given["routes"] == "any"
        given["routes"] = 1 if given["any_route"] else given["routes"]
    if given.get("max_stretch") == math.inf:
        given["max_stretch"] = ANY_STRETCH
    return {key: value for key, value in given.items() if key not in ("equipment", "protect")}


def _validated(model: type[_Model], base: _Model | None, given: dict[str, Any]) -> _Model:
    try:
        return model(**{**dict(base or ()), **given})
    except ValidationError as error:
        raise InputError(_explain(error)) from None


def _flag(key: str) -> str:
    return _FLAGS.get(key, "--" + key.replace("_", "-"))


def _gbps(rate: float | str, flag: str) -> float:
    try:
        gbps = parse_rate(rate) if isinstance(rate, str) else rate
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    if not 0 < gbps < math.inf:
        raise InputError(f"{flag} is {rate}; give a rate above 0, such as 10G")
    return gbps


def _clients_per_line(client_rate: float, line_rate: float, g: int | None) -> int:
    both = f"--client-rate {client_rate:g}G and --line-rate {line_rate:g}G"
    if client_rate > line_rate:
        raise InputError(f"{both} cannot hold together; a client must fit in a wavelength")
    clients = math.floor(min(line_rate / client_rate + 1e-9, MAX_GROOMING_FACTOR + 1))
    if clients > MAX_GROOMING_FACTOR:
        raise InputError(f"{both} give a g above {MAX_GROOMING_FACTOR:,}; check their units")
    if g not in (None, clients):
        raise InputError(f"{both} give g = {clients}, but -g is {g}; give only one of -g and --client-rate")
    return clients


def _explain(error: ValidationError) -> str:
    first = error.errors()[0]
    if not first["loc"]:
        return first["msg"].removeprefix("Value error, ")
    name, *inner = map(str, first["loc"])
    flag = " ".join([_flag(name), *inner])
    if first["type"] == "extra_forbidden":
        return f"{flag}: no such equipment; the kinds are {', '.join(Prices.model_fields)}"
    return f"{flag} is {first['input']}; {first['msg'].replace('Input', 'it', 1)}"
