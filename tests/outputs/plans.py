"""Plans for the tests. Most are written out, so that what the outputs must show is known."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import grooming
from grooming import EquipmentPlan, Link, Network, Plan, Site
from grooming.model.colouring.plan import Rejection
from grooming.model.colouring.segments import find_segments
from grooming.model.colouring.totals import count_totals, regenerators_on
from grooming.model.equipment import bill
from grooming.model.equipment.catalogue import Catalogue, ClientPort, Mode
from grooming.model.equipment.channels import (
    Circuit,
    EquipmentTotals,
    OpticalChannel,
)
from grooming.model.equipment.hardware import ClientPlug, Hardware, InstalledCard, InstalledShelf, Mounted
from grooming.model.equipment.line import FibreEnd, InstalledAmplifier, InstalledFilter
from grooming.model.equipment.plan import EquipmentExtension
from grooming.model.settings import EquipmentSettings, Prices, Settings
from grooming_topologies.demands import Lightpath

EXAMPLES = Path(__file__).parents[2] / "examples"
FORMULA, MARKUP, NORDIC, MATHS = "=1+1", "</script><script>", "Tromsø", '$x^$ & "y"'
NAMES = FORMULA, MARKUP, NORDIC, MATHS


def planned(network, lightpaths, rejected=(), lower_bound=None, **rules):
    """Return the valid plan with these (id, route, units, wavelength)."""
    settings = Settings(**rules)
    paths = tuple(Lightpath(name, tuple(route), *rest) for name, route, *rest in lightpaths)
    segments = find_segments(network, paths)
    regenerators = tuple(regenerators_on(segments, network, settings))
    totals = count_totals(segments, network, settings)
    plan = Plan(network, settings, paths, tuple(rejected), regenerators, totals, lower_bound)
    assert not (faults := grooming.check(plan)), faults
    return plan


def network_of(pairs, lone=""):
    """Return a network with no coordinates, from pairs of one-letter ids."""
    ids = dict.fromkeys([*(site for pair in pairs for site in pair), *lone])
    return Network([Site(site) for site in ids], [Link(*pair) for pair in pairs])


@cache
def awkward():
    """The path a-b-c-d with awkward names, an unlit spur c-e, and f on its own.

    The reach makes wavelength 1 regenerate at c, but not at b.
    """
    places = (10, 60), (11, 61), (12, 60), (13, 61), (12, 59), (14, 59)
    sites = [
        Site(site, name, *at)
        for site, name, at in zip("abcdef", (*NAMES, "Spur", "Isle"), places, strict=True)
    ]
    bend = (12, 60), (11.2, 60.1), (11, 61)
    links = [Link("a", "b", 100.0), Link("c", "b", 150.5, bend), Link("c", "d", 200.0), Link("c", "e", 50.0)]
    lightpaths = [("long", "abcd", 3, 1, 2.5), ("@back", "cba", 1, 1), ("007", "bc", 2, 2)]
    rejected = [Rejection("lost", f"no route from {MARKUP}", "b", "f", 2, 4.0)]
    prices = Prices(regenerator=900, adm=400)
    plan = planned(
        Network(sites, links, "<b>North</b>"), lightpaths, rejected, 1, reach_km=300, prices=prices
    )
    return replace(plan, notices=("took <i>care</i>",), algorithm="by hand", guarantee="twice the least")


@cache
def cycle():
    """Wavelength 1 closes on itself. Wavelength 97 is on a second fibre pair."""
    lightpaths = [("1", "abc", 1, 1), ("2", "dcb", 1, 1), ("3", "cdab", 1, 1), ("4", "ab", 1, 97)]
    return planned(network_of(["ab", "bc", "cd", "da"]), lightpaths)


@cache
def crossing():
    """One wavelength meets a ROADM three times, and the network has other parts."""
    lightpaths = [
        ("1", "ahb", 1, 1),
        ("2", "chd", 1, 1),
        ("3", "he", 1, 1),
        ("4", "ahc", 1, 2),
        ("5", "xy", 1, 1),
    ]
    return planned(network_of(["ha", "hb", "hc", "hd", "he", "xy"], lone="z"), lightpaths, nodes="roadm")


@cache
def empty():
    return planned(awkward().network, [], awkward().rejected, 0)


@cache
def example(name="mesh"):
    return grooming.plan(
        EXAMPLES / f"{name}.graphml", EXAMPLES / f"{name}-demands.csv", algorithm="first-fit", time_limit=0
    )


@cache
def extended():
    return grooming.extend(example(), EXAMPLES / "mesh-growth.csv", drop=["1.5"], time_limit=0)


@cache
def large():
    """5,000 lightpaths, each alone on a wavelength of a ring."""
    ids = [f"s{k}" for k in range(30)] * 2
    network = network_of([ids[k : k + 2] for k in range(30)])
    return planned(network, [(str(k), ids[k % 30 :][: 2 + k % 11], 1, k + 1) for k in range(5000)])


# Plans of the equipment model. Amplifiers have no price.
CATALOGUE = Catalogue(
    name="<i>quotes</i>",
    switching_price_per_gbps=10,
    modes=(
        Mode(name="100G", gbps=100, reach_km=3000, width_ghz=50, price=5000),
        Mode(name="=400G", gbps=400, reach_km=600, width_ghz=75, price=10000),
    ),
    client_ports=(ClientPort(gbps=10, price=100), ClientPort(gbps=100, price=500)),
    roadm_degree_price=6000,
)


def equipped(network, channels, circuits, *, settings=None, **parts):
    """Return the valid plan with these `OpticalChannel`s and `Circuit`s, whose routes may be strings."""
    channels = tuple(replace(channel, route=tuple(channel.route)) for channel in channels)
    circuits = tuple(replace(c, route=tuple(c.route), rides=tuple(c.rides)) for c in circuits)
    parts = {"rejected": (), "totals": EquipmentTotals(), **parts}
    plan = EquipmentPlan(network, settings or EquipmentSettings(), CATALOGUE, circuits, channels, **parts)
    plan = plan.recounted()
    assert not (faults := grooming.check(plan)), faults
    return plan


@cache
def awkward_equipment():
    """The awkward network, closed into the ring a-b-c-d.

    "bank" is handed over at c and is protected. Channel 4 takes a second fibre pair on b-c, and runs
    against its circuit. Channel 5 is a reservation.
    """
    old = awkward().network
    sites = [replace(site, switching="none") if site.id == "b" else site for site in old.sites]
    links = [replace(old.links[0], fibre_pairs=2, risks=("river",)), *old.links[1:], Link("d", "a", 700.0)]
    channels = [
        OpticalChannel("1", "abc", "=400G", 191.3625, 75, (1, 1)),
        OpticalChannel("2", "dc", "100G", 191.35, 50, (1,)),
        OpticalChannel("3", "ad", "100G", 191.35, 50, (1,)),
        OpticalChannel("4", "cba", "100G", 192.1, 50, (2, 1)),
        OpticalChannel("5", "ce", None, 193.1, 100, (1,), live=True),
    ]
    circuits = [
        Circuit("bank", 10, "abcd", "12", profit=2.5),
        Circuit("bank.spare", 10, "ad", "3", protects="bank", profit=0),
        Circuit("@bulk", 100, "cba", "1"),
        Circuit("007", 40, "abc", "4"),
    ]
    return equipped(
        Network(sites, links, old.name),
        channels,
        circuits,
        rejected=(Rejection("lost", f"no route from {MARKUP}", "b", "f", profit=4.0, gbps=10),),
        lower_bound=48_000,
        muxponder_cost=60_000,
        algorithm="by hand",
        notices=("took <i>care</i>",),
    )


@cache
def extended_equipment():
    """`awkward_equipment`, as it is after adding "007" on channel 4."""
    plan = awkward_equipment()
    before = equipped(plan.network, [c for c in plan.optical_channels if c.id != "4"], plan.circuits[:3])
    to_buy = bill.beyond(plan.network, plan.bill_of_materials, before.bill_of_materials)
    return replace(plan, rejected=(), extension=EquipmentExtension(("007",), (), ("4",), to_buy, (), 40_100))


@cache
def judged_equipment():
    """`awkward_equipment` with margins. That of channel 2, which is live, is negative."""
    plan, margins = awkward_equipment(), {"1": 1.234, "2": -0.5, "3": 4.0, "4": 9.0}
    channels = tuple(
        replace(c, margin_db=margins[c.id], gsnr_db=15 + margins[c.id], live=c.id == "2") if c.mode else c
        for c in plan.optical_channels
    )
    return replace(plan, optical_channels=channels)


@cache
def empty_equipment():
    return equipped(awkward_equipment().network, [], [], rejected=awkward_equipment().rejected, lower_bound=0)


@cache
def example_equipment():
    return grooming.plan(
        EXAMPLES / "mesh.graphml", EXAMPLES / "mesh-demands.csv", equipment="coherent", time_limit=0
    )


@cache
def large_equipment():
    """5,000 circuits on a ring of 30 sites. Each rides two channels, and ten share each channel."""
    ids = [f"s{k}" for k in range(30)] * 2
    network = Network([Site(site) for site in ids[:30]], [Link(*ids[k : k + 2], 80.0) for k in range(30)])
    channels, circuits = [], []
    for k in range(500):
        route, thz, pair = ids[k % 30 :][:5], round(191.35 + 0.05 * (k % 96), 2), 1 + k // 96
        names = f"{k}a", f"{k}b"
        channels += [
            OpticalChannel(name, part, "100G", thz, 50, (pair, pair))
            for name, part in zip(names, (route[:3], route[2:]), strict=True)
        ]
        circuits += [Circuit(f"{k}.{n}", 10, route, names) for n in range(10)]
    return equipped(network, channels, circuits)


def built(network, catalogue, settings, channels, circuits, hardware):
    """Return the valid plan with this hardware, and with the margins that it gives."""
    channels = tuple(replace(channel, route=tuple(channel.route)) for channel in channels)
    circuits = tuple(replace(c, route=tuple(c.route), rides=tuple(c.rides)) for c in circuits)
    plan = EquipmentPlan(
        network, settings, catalogue, circuits, channels, (), EquipmentTotals(), hardware=hardware
    )
    if catalogue.counts_loss:
        channels = tuple(replace(c, margin_db=plan.losses.margin_db(c, plan.mode_of(c))) for c in channels)
    plan = replace(plan, optical_channels=channels).recounted()
    assert not (faults := grooming.check(plan)), faults
    return plan


@cache
def on_cards():
    """The path a-b-c, of which b-c is leased, and the dark link a-c.

    At b, "far" passes by a cord from one card to another, and "tight" within a card that switches.
    """
    sites = [Site("a", FORMULA), Site("b", MARKUP), Site("c", NORDIC)]
    links = [
        Link("a", "b", 100.0),
        Link("b", "c", 60.0, lease_per_year=1000),
        Link("a", "c", 300.0, price=9e4),
    ]
    cages = {"count": 3, "gbps": [10]}, {"count": 2, "gbps": [100]}
    card = {"part": "=ADM", "price": 9000, "modes": ["200G"], "line_ports": 2, "cages": cages, "watts": 100}
    catalogue = Catalogue(
        currency="EUR",
        roadm_degree_price=2000,
        amplifier_price=1000,
        modes=[Mode(name="200G", part="DCO", gbps=200, reach_km=900, width_ghz=75, price=4000, watts=20)],
        client_ports=[
            ClientPort(part="SFP", gbps=10, price=100),
            ClientPort(part="QSFP", gbps=100, price=500),
        ],
        cards=[
            {**card, "switches": True},
            {**card, "part": "MXP", "price": 6000, "slots": 2, "description": "Mux"},
        ],
        shelves=[{"part": "S4", "price": 3000, "slots": 4, "rack_units": 2, "watts": 50}],
    )
    channels = [
        OpticalChannel("1", "ab", "200G", 191.3625, 75, (1,)),
        OpticalChannel("2", "bc", "200G", 191.3625, 75, (1,)),
        OpticalChannel("3", "cb", "200G", 191.5, 75, (1,)),
    ]
    circuits = [Circuit("far", 100, "abc", "13"), Circuit("tight", 10, "cba", "21", max_latency_ms=0.8)]
    cards = (
        InstalledCard(
            "A1", "a", "=ADM", ("1", None), (ClientPlug(4, "far", "1"), ClientPlug(2, "tight", "1"))
        ),
        InstalledCard("B1", "b", "=ADM", ("1", "2"), (ClientPlug(5, "far", "1"),)),
        InstalledCard("B2", "b", "MXP", (None, "3"), (ClientPlug(4, "far", "3"),)),
        InstalledCard(
            "C1", "c", "=ADM", ("3", "2"), (ClientPlug(4, "far", "3"), ClientPlug(1, "tight", "2"))
        ),
    )
    shelves = (
        InstalledShelf("a", 1, "S4", (Mounted(1, 1, "=ADM", "A1"),)),
        InstalledShelf("b", 1, "S4", (Mounted(1, 2, "MXP", "B2"), Mounted(3, 1, "=ADM", "B1"))),
        InstalledShelf("c", 1, "S4", (Mounted(2, 1, "=ADM", "C1"),)),
    )
    settings = EquipmentSettings(switching="otn", minimize="order", any_route=True, max_stretch=2, years=3)
    plan = built(Network(sites, links), catalogue, settings, channels, circuits, Hardware(cards, shelves))
    return replace(plan, lower_bound=80_000, muxponder_cost=100_000)


@cache
def on_filters():
    """The path a-b-c, with optics in routers. Channel 2 passes b by its express port, and b-c has a hut."""
    links = [Link("a", "b", 20.0, loss_db=6), Link("b", "c", 120.0, loss_db=30)]
    optic = Mode(
        name="10G", part="ZR", gbps=10, reach_km=300, width_ghz=100, price=300, router=True, budget_db=23
    )
    catalogue = Catalogue(
        modes=[optic],
        margin_db=2,
        filters=[
            {"part": "F1", "price": 150, "channels": 1, "drop_db": 1, "express_db": 0.5},
            {"part": "F4", "price": 400, "channels": 4, "drop_db": 2},
        ],
        amplifiers=[{"part": "EDFA", "price": 1800, "gain_db": 20}],
    )
    channels = [
        OpticalChannel("1", "ab", "10G", 191.4, 100, (1,)),
        OpticalChannel("2", "abc", "10G", 191.6, 100, (1, 1)),
    ]
    ends = (
        FibreEnd("a", "b", 1, (InstalledFilter("FA", "F4", 191.4, ("1", None, "2", None)),)),
        FibreEnd("b", "a", 1, (InstalledFilter("FB", "F1", 191.4, ("1",)),), joined_to=("c", 1)),
        FibreEnd("b", "c", 1, joined_to=("a", 1)),
    )
    amplifiers = (
        InstalledAmplifier("H", "EDFA", "b", "c", 1, "hut", 48),
        InstalledAmplifier("H2", "EDFA", "c", "b", 1, "hut", 72),
        InstalledAmplifier("P", "EDFA", "c", "b", 1, "preamplifier", 120),
    )
    return built(
        Network([Site(site) for site in "abc"], links),
        catalogue,
        EquipmentSettings(minimize="order", grid="dwdm100"),
        channels,
        [Circuit("near", 10, "ab", "1"), Circuit("far", 10, "abc", "2")],
        Hardware(fibre_ends=ends, amplifiers=amplifiers),
    )


@cache
def protected_in_each_way():
    """On a triangle, "s" is protected by SNCP, and "o" optically, by channel 4 as the spare of channel 3."""
    links = [Link("a", "b", 100.0), Link("b", "c", 100.0), Link("a", "c", 50.0)]
    channels = [
        OpticalChannel("1", "ac", "100G", 192.1, 50, (1,)),
        OpticalChannel("2", "abc", "100G", 192.1, 50, (1, 1)),
        OpticalChannel("3", "ac", "100G", 192.2, 50, (1,)),
        OpticalChannel("4", "abc", None, 192.2, 50, (1, 1), protects="3"),
    ]
    circuits = [
        Circuit("s", 10, "ac", "1", protection="SNCP"),
        Circuit("s.spare", 10, "abc", "2", protects="s", protection="SNCP"),
        Circuit("o", 100, "ac", "3", protection="optical", max_latency_ms=1),
        Circuit("o.spare", 100, "abc", "4", protects="o", protection="optical", max_latency_ms=1),
    ]
    catalogue = CATALOGUE.model_copy(update={"protection_switch_price": 900})
    network = Network([Site(site) for site in "abc"], links)
    return built(network, catalogue, EquipmentSettings(switching="otn"), channels, circuits, Hardware())
