"""What files call things. Tables, graph attributes and GIS properties all use these names."""

import re

from grooming_adapters.tables import Fields, Role
from grooming_adapters.tables.choice import without_strand_lengths
from grooming_adapters.tables.ends import END_WORDS
from grooming_adapters.values import signs
from grooming_adapters.values.units import GBPS_PER, KM_PER, MS_PER, is_quantity, unit_key
from grooming_adapters.values.words import (
    HAND_OFFS,
    NODES,
    SWITCHING,
    YES_NO,
    is_only_status,
    is_passive_type,
    key_of,
    protection_named,
    status_named,
)
from grooming_topologies.clients import client_named

_PLACES = (
    ",site,node,city,town,location,pop,end,station,office,point,loc,side,termination,endpoint,terminal"
    ",standort,ort,knoten,ende,ville,noeud,extremite,sitio,nodo,ciudad,extremo,sito,sede"
)
_REGIONS = (
    "state,st,province,prov,country,county,region,district,land,bundesland,pays,departement,provincia,pais"
)
_RATE_UNITS = [unit for unit in GBPS_PER if len(unit) > 1 and unit not in ("ge", "te")]


def _end(words: list[str]) -> str:
    """Return the headings of one end: "from", "from site", "site a", "a end name" and so on."""
    return ",".join(
        dict.fromkeys(
            first + second + tail
            for tail in ("id", "", "name", "code", "site", "clli")
            for word in words
            for place in _PLACES.split(",")
            for first, second in ((word, place), (place, word))
            if place or not word.isdigit()
        )
    )


def _each(firsts: str, seconds: str) -> str:
    return ",".join(first + second for first in firsts.split(",") for second in seconds.split(","))


def _are_nodes(cells: set[str]) -> bool:
    """A column headed "node" holds either the sites' names, or whether each has a ROADM or filters."""
    return sum(key_of(cell) in NODES for cell in cells) >= max(len(cells) / 2, 1)


_ENDS = {
    "source": _end(list(END_WORDS)),
    "target": _end(" ".join(END_WORDS.values()).split()),
}


# Which of several towns of one name an end is.
_END_REGIONS = {
    f"{end}_region": Role(
        f"{_each(_each(words, ',end,site,side'), _REGIONS)},{_each(_each('site,side', words), _REGIONS)},"
        + _each(_REGIONS, words),
        several=True,
        unused=True,
    )
    for end, words in (
        ("source", ",".join(END_WORDS)),
        ("target", ",".join(" ".join(END_WORDS.values()).split())),
    )
}


def _is_no_status(heading: str, cells: set[str]) -> bool:
    """A "State" may be Ohio, and what is "Active" may be a number of channels."""
    if signs.is_status_question(heading):
        return not all(key_of(cell) in YES_NO for cell in cells)
    return "status" not in heading.lower() and not any(map(status_named, cells))


_STATUS = Role(
    maybe="status",
    resembles=signs.names_status,
    ruled_out_if=_is_no_status,
    proves=is_only_status,
    narrows=lambda found, evidence: [
        c
        for c in found
        if signs.names_status(c.column.heading)
        or evidence.share(c.column, lambda cell: status_named(cell) == "gone")
    ],
    several=True,
)


_AXES = {
    "longitude": "longitude, lon, lng, long, site longitude, node longitude, geo lon, gps lon, langengrad",
    "latitude": "latitude, lat, site latitude, node latitude, geo lat, gps lat, breitengrad",
}


ANGLE_PARTS = {
    "minutes": "min, mins, minutes, m",
    "seconds": "sec, secs, seconds, s",
    "side": "dir, direction, hemisphere, hem, ref, ns, ew",
}


SWITCHING_FIELDS = Fields(
    switching=Role(
        "switching",
        maybe="switching type, switching capability, switch, switch type, grooming",
        fits=lambda cell: key_of(cell) in SWITCHING,
        is_limit=True,
    ),
    regeneration=Role(
        _each(
            "regeneration, regen, regenerator, regenerators, 3r", "allowed, permitted, possible, capable, ok"
        )
        + ", can regenerate, can regen, allow regeneration, allows regeneration, allow regen",
        maybe="regeneration, regen, regenerate, 3r, regen site, regeneration site, add drop, "
        "add drop allowed, equipment allowed, powered, no regeneration, no regen",
        hints=re.compile(r"regen(?!erators)", re.IGNORECASE).search,
        fits=lambda cell: key_of(cell) in YES_NO,
        ruled_out_if=lambda _, cells: any(cell.isdecimal() and cell not in "01" for cell in cells),  # a count
        is_limit=True,
    ),
    passive=Role(
        maybe="passive, is passive, passive site",
        is_limit=True,
        fits=lambda cell: key_of(cell) in YES_NO,
    ),
    node=Role(
        hints=re.compile(r"^(node|architecture|node.?(type|kind|architecture))$", re.IGNORECASE).search,
        fits=lambda cell: key_of(cell) in NODES,
        ruled_out_if=lambda heading, cells: (
            heading.lower() != "node" and not NODES.keys() >= {*map(key_of, cells)}
        ),
        is_limit=True,
    ),
    site_type=Role(
        maybe="type, site type, node type, role, function, category", shows=is_passive_type, is_limit=True
    ),
)


SITE = SWITCHING_FIELDS.plus(
    id="id, site id, node id, code, site code, node code, clli, uid",
    name=Role(
        "name, label, site name, node name, site, node, city, location, pop, station, place, town, "
        "shared name, title, standort, ort, nom, ville, nombre, nome",
        ruled_out_if=lambda heading, cells: heading.lower() == "node" and _are_nodes(cells),
    ),
    longitude=_AXES["longitude"] + ", lon d, long d, longitud, lon wgs84, longitude wgs84",
    latitude=_AXES["latitude"] + ", lat d, latitud, lat wgs84, latitude wgs84",
    **{f"{axis}_{part}": _each(_AXES[axis], words) for axis in _AXES for part, words in ANGLE_PARTS.items()},
    region=Role(
        maybe=_REGIONS, ruled_out_if=lambda _, cells: any(map(status_named, cells)), several=True, unused=True
    ),
    status=Role("status, site status, node status, lifecycle"),
    x="x, x coord, pos x",
    y="y, y coord, pos y",
)


END_FIELDS = Fields(**_ENDS)


EDGE = Fields(
    length=Role(
        _each("fibre, fiber, optical", "length, distance, km, miles")
        + "; length, distance, dist, len, link length, span length, route length, cable length, "
        "link distance, route distance, span distance, total length, km, kms, kilometres, kilometers, "
        "miles, mi, mileage, metres, meters, route km, span km, route miles, "
        "route mi, route ft, route feet, route m, sheath length, "
        "lange, laenge, entfernung, distanz, longueur, distancia, lunghezza, comprimento, lengte",
        fits=is_quantity,
        resembles=signs.names_length,
        hints=signs.hints_at_length,
        narrows=without_strand_lengths,
        units=KM_PER,
    ),
    unit=Role(
        "length units, length unit, distance units, distance unit; uom, unit of measure",
        maybe="unit, units",
        fits=lambda cell: unit_key(cell) in KM_PER,
        proves=lambda cell: unit_key(cell) in KM_PER,
    ),
    fibre_pairs=Role(
        _each("available, free, spare, max", "fibre pairs, fiber pairs, pairs")
        + f", {_each('fibre pairs, fiber pairs, pairs', 'available, free, limit')}; "
        + _each(", number of, no of, num, dark", "fibre pairs, fiber pairs")
        + ", fibre pair count, fiber pair count, faserpaare",
        maybe="pairs, pair count, number of pairs",
        fits=is_quantity,
        is_limit=True,
        unless=("lit", "load"),  # as in a plan's links, whose fibre pairs are those that it lit
    ),
    risks=Role(
        "risks, srlg, srlgs, srlg id, srlg ids, srg, srgs, risk group, risk groups, "
        + _each("shared risk, shared risk group, shared risk link group", ", s"),
        maybe="risk, " + _each("duct, conduit, trench", ", s, id, ids, name"),
        fits=signs.may_name_risk,
        ruled_out_if=signs.describes_ducts,
        resembles=signs.names_risks,
        several=True,
    ),
    price=Role(
        "price, link price, fibre price, fiber price, price per pair, price per fibre pair, "
        "preis, prix, precio",
        maybe="nrc, capex, iru, iru price, price per, "
        + _each("one off, one time, install, installation, setup", "price, cost, fee, charge"),
        fits=signs.is_money,
        excludes=signs.names_lease,
        is_limit=True,
    ),
    lease_per_year=Role(
        "lease per year, annual lease, yearly lease",
        maybe="lease, rent, lease cost, lease price, mrc",
        fits=signs.is_money,
        resembles=signs.names_lease,
        is_limit=True,
    ),
    loss_db=Role(
        _each("measured, otdr", "loss, loss db, attenuation, attenuation db")
        + "; loss db, "
        + _each("span, link, total, fibre, fiber", "loss, loss db"),
        maybe="loss, attenuation, attenuation db, dampfung, daempfung, affaiblissement, atenuacion",
        fits=is_quantity,
        # Under 1 dB throughout, it is a coefficient or a share of packets.
        ruled_out_if=lambda heading, cells: (
            "db" not in heading.lower() and all(c[:2] in ("0.", "0,", "0") for c in cells)
        ),
        is_limit=True,
    ),
    kind="kind",
    status=_STATUS,
    weight=Role("weight", unused=True),
    lit=Role("channels lit, channels", unused=True),
    load=Role("units carried, gbps carried, load", unused=True),
)


LINK = EDGE.plus(
    pair_taken=Role("fibre pair, fiber pair", unused=True),  # says which, not how many
    **_ENDS,
    **_END_REGIONS,
    **{
        f"{end}_{axis}": ",".join(
            f"{word} {name},{name} {word},site {word} {name},{word} end {name}"
            for word in words.split()
            for name in names.split()
        )
        for end, words in (("source", "source from src start a 1"), ("target", "target to dst end z b 2"))
        for axis, names in (("longitude", "longitude lon lng long"), ("latitude", "latitude lat"))
    },
)


REQUEST = Fields(
    id="id, request id, service id, circuit id, lightpath id, cid",
    demand_id="demand id, of demand",
    name="name, demand name, service name",
    count=Role(
        "count, lightpaths, quantity, qty, circuits, anzahl, lightpath count, circuit count, "
        + _each("number of, no of, num", ",".join(signs.COUNTED)),
        maybe="wavelengths, waves, lambdas, channels, wavelength count, channel count",
        fits=signs.is_count,
        hints=signs.hints_at_count,
    ),
    units=Role("units, slots, timeslots", fits=is_quantity),
    volume=Role(
        "gbps, gbitps, gbits, mbps, mbitps, tbps, bandwidth, rate, bit rate, data rate, client rate, "
        "commit rate, service rate, traffic, volume, demand value, offered traffic, bw, bandbreite, debit; "
        "capacity, speed, port speed, line rate",
        maybe="demand, value",
        fits=lambda cell: is_quantity(cell) or signs.is_rate(cell),
        resembles=signs.names_rate,
        proves=lambda cell: signs.is_rate(cell) and not signs.MAY_BE_NO_RATE.fullmatch(cell),
        units=_RATE_UNITS,
    ),
    total=Role(
        resembles=signs.names_total,
        fits=lambda cell: is_quantity(cell) or signs.is_rate(cell),
        units=_RATE_UNITS,
        unless=("count", "volume"),
    ),
    unit=Role(
        "rate unit, bandwidth unit, volume unit, traffic unit",
        maybe="unit, uom, unit of measure",
        fits=lambda cell: unit_key(cell) in GBPS_PER,
        proves=lambda cell: unit_key(cell) in GBPS_PER and len(cell) > 3,
    ),
    count_at_rate=Role(resembles=signs.rate_counted, fits=is_quantity, several=True),
    client=Role(
        maybe="client, client type, client signal, signal, signal type, interface, interface type, protocol, "
        "service type",
        shows=lambda cell: (client := client_named(cell)) and not client.is_ethernet,
    ),
    max_latency_ms=Role(
        _each("max, maximum", "latency, delay, one way latency, rtt, rtd, round trip")
        + ", "
        + _each("latency, delay, rtt", "max, limit, budget, sla, requirement, target"),
        fits=lambda cell: is_quantity(cell.lstrip("<≤= ")),
        units=MS_PER,
    ),
    hand_off=Role(maybe="hand off, client hand off, hand off type", shows=lambda c: key_of(c) in HAND_OFFS),
    year=Role(
        maybe="year, year needed, needed in year, plan year, start year, jahr, annee, ano, anno",
        fits=re.compile(r"(?i)(year|yr|f?y)? ?-?[\d.]+$").match,
    ),
    profit=Role("profit; revenue", fits=is_quantity),
    route="route, path, fixed route",
    via="via",
    protection=Role(
        "protection, protected, protect, is protected, unprotected, needs protection, "
        + _each("protection", "type, scheme, level, mode, required, class"),
        maybe="prot, resilience, resiliency, redundancy, schutz, geschutzt, proteccion, protezione",
        fits=lambda cell: protection_named(cell) is not None,
        resembles=signs.names_protection,
        several=True,
        proves=signs.is_protection,
    ),
    protects="protects",
    status=_STATUS,
    period=Role(
        maybe="period", resembles=signs.hints_at_period, proves=signs.is_date, several=True, unused=True
    ),
    diverse_from="diverse from, disjoint from, diverse to, diverse with, disjoint with, "
    "diverse from id, disjoint from id",
    kind="kind",
    channel=Role(
        "channel, itu channel, dwdm channel, ch, wavelength, lambda, frequency, thz, nm", unused=True
    ),
)


DEMAND = REQUEST.plus(**_ENDS, **_END_REGIONS)
