import json
import random
from dataclasses import replace

import pytest

import grooming
from grooming import Demand, InputError
from tests.cases import case, network, quick, wandering
from tests.equipment_cases import limited

RING = network("ab:80 bc:80 cd:80 da:90")
STAR = network("ha:80 hb:80 hc:80")
CATALOGUE = """switching_price_per_gbps = 0.1
roadm_degree_price = 5
modes = [
  {name = "100G", gbps = 100, reach_km = 2000, width_ghz = 50, price = 40},
  {name = "400G-short", gbps = 400, reach_km = 100, width_ghz = 75, price = 90},
]"""


@pytest.fixture
def optics(tmp_path):
    (path := tmp_path / "optics.toml").write_text(CATALOGUE)
    return {"equipment": path}


@pytest.fixture(params=["colouring", "equipment"])
def model(request, optics):
    return optics if request.param == "equipment" else {"g": 10}


@pytest.fixture
def live(tmp_path):
    """Plan from rows such as "x abc 10G C21": an id, a route, a rate or -, a channel, and `more` columns."""

    def plan(rows, demands=None, more="", net=RING, **rules):
        cells = [["" if cell == "-" else cell for cell in row.split()] for row in rows]
        lines = [",".join([name, ">".join(route), *rest]) for name, route, *rest in cells]
        (path := tmp_path / "live.csv").write_text("\n".join([f"id,route,rate,channel,{more}", *lines]))
        found = grooming.plan(net, demands, live=path, **{"time_limit": 0, **rules})
        found.save(tmp_path / "plan.json")
        assert grooming.load_plan(tmp_path / "plan.json") == found
        return found

    return plan


def tunings(plan, name):
    """Return the THz of each channel of a lightpath or circuit."""
    item = next(item for item in plan.carried if item.id == name)
    if isinstance(plan, grooming.Plan):
        return [plan.channel(item.wavelength).thz]
    return [plan.optical_channel[channel].thz for channel in item.rides]


def said(plan, words):
    return any(words in notice for notice in plan.notices)


def test_with_no_demands_the_plan_is_the_inventory_alone(live, model):
    plan = live(["x abc 10G C21", "y cba 10G 192.1", "z cd 100G H34"], **model)
    assert [tunings(plan, item.id) for item in plan.carried] == [[192.1], [192.1], [193.45]]
    assert (plan.extension, plan.link_use[0].channels) == (None, 1)


@pytest.mark.parametrize("time_limit", [0, None])
def test_spare_room_comes_first(live, model, time_limit):
    plan = live(
        ["x abc 10G C21 100G"], [Demand("a", "c", 9, id="new")], "mode", time_limit=time_limit, **model
    )
    assert {thz for item in plan.carried for thz in tunings(plan, item.id)} == {192.1}
    assert {getattr(row, "kind", "ADM") for row in plan.extension.to_buy} <= {"client port"}


@pytest.mark.parametrize("time_limit", [0, None])
def test_nothing_is_put_on_reserved_spectrum_and_it_needs_no_equipment(live, model, time_limit):
    rows = ["alien bc - H13", "band - - C14-C16", "x ab 10G H13"]
    assert live(rows[:2], **model).bill_of_materials == ()
    plan = live(
        rows, [Demand("a", "c", id="new"), Demand("c", "d", id="other")], time_limit=time_limit, **model
    )
    assert tunings(plan, "new")[-1] > 191.6
    assert tunings(plan, "other")[0] not in (191.4, 191.45, 191.5, 191.55, 191.6)
    freed = grooming.extend(plan, [Demand("b", "c", gbps=100, id="last")], drop="alien,band", time_limit=0)
    assert tunings(freed, "last")[0] < 191.6


def test_a_lightpath_moved_onto_a_reservation_is_a_fault(live, tmp_path):
    plan = live(["alien bc - C21"], [("a", "c")])
    moved = replace(plan.lightpaths[0], wavelength=plan.reservations[0].wavelengths[0])
    assert any(
        "reserved on b–c for alien" in fault for fault in grooming.check(replace(plan, lightpaths=(moved,)))
    )
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 2


def test_all_contradictions_are_listed_in_one_run_with_their_rows(live, model):
    rows = ["p abc 100G C21 100G", "q bcd 100G C21 100G", "r ab 100G C30 100G", "s ab 10G C30 100G"]
    rows += ["t ac 10G C40", "u ab 10G pink", "v cd - C50", "w cd 10G C50", "fine da 10G C21"]
    with pytest.raises(InputError) as caught:
        live(rows, more="mode", **model)
    places = [line.split(":")[0].strip() for line in str(caught.value).splitlines()[1:]]
    assert places == ["rows 2 and 3", "rows 4 and 5", "row 6", "row 7", "rows 8 and 9"]


def test_a_second_fibre_pair_has_spectrum_of_its_own(live, model):
    plan = live(["x ab 100G C21 1", "y ab 100G C21 2"], more="fibre pair", **model)
    assert plan.link_use[0].fibre_pairs == 2


def test_a_missing_route_is_the_shortest_and_a_spare_keeps_clear(tmp_path, model):
    (path := tmp_path / "live.csv").write_text("id,a,z,rate,ch,protects\nx,a,c,10G,C21,\ny,a,c,10G,C21,x\n")
    plan = quick(RING, live=path, **model)
    assert [item.route for item in plan.carried] == [tuple("abc"), tuple("adc")]
    assert said(plan, "row 2: no route is given")


def test_hand_overs_are_read_inferred_or_asked_for(live, optics):
    def routes(plan):
        return ["".join(plan.optical_channel[name].route) for name in plan.circuits[0].rides]

    row = "x abcd 10G C21;C22"
    assert routes(live([f"{row} c"], more="handed over at", **optics)) == ["abc", "cd"]
    assert routes(live(["x abcd 10G C21 c"], more="regenerated at", **optics)) == ["abc", "cd"]
    assert routes(live([row, "y ab 10G C21"], **optics)) == ["ab", "bcd"]
    assert routes(live([row], net=limited(RING, b="passive"), **optics)) == ["abc", "cd"]
    with pytest.raises(InputError, match=r"row 2: it is not clear where"):
        live([row], **optics)


def test_in_the_colouring_model_a_change_of_channel_makes_two_lightpaths(live):
    plan = live(["x abc 10G C21;C22"])
    assert [(path.id, path.demand, path.route) for path in plan.lightpaths] == [
        ("x.1", "x", ("a", "b")),
        ("x.2", "x", ("b", "c")),
    ]


def test_a_channel_beyond_its_reach_is_kept_and_filled(live, optics):
    plan = live(["x abc 100G C21 400G"], [("a", "c")], "mode", **optics)
    assert (plan.extension.new_channels, plan.optical_channels[0].mode) == ((), "400G-short")
    assert said(plan, "beyond the 100 km reach")


@pytest.mark.parametrize("time_limit", [0, None])
@pytest.mark.parametrize("reach_km", [85, 170])
def test_no_regenerator_is_ordered_for_a_live_lightpath(live, reach_km, time_limit):
    plan = live(["x badc 10G C21"], [("b", "c"), ("a", "c")], reach_km=reach_km, time_limit=time_limit)
    new = {path.wavelength for path in plan.lightpaths[1:]}
    for_new = [unit for unit in plan.regenerators if unit.wavelength in new and unit.node == "b"]
    assert sum(row.regenerators for row in plan.extension.to_buy) == len(for_new)
    assert plan.lightpaths[0].live
    assert said(plan, "orders none")
    assert said(plan, "longer than the reach") == (reach_km == 85)


def test_listed_regenerators_stand_where_they_are(live):
    plan = live(["x abcd 10G C21 b"], more="regenerated at", reach_km=170)
    assert ([unit.node for unit in plan.regenerators], plan.notices) == (["b"], ())


def test_a_channel_of_unknown_mode_takes_nothing_more(live, optics):
    plan = live(["x ab 10G C21"], [("a", "b")], **optics)
    assert (len(plan.extension.new_channels), plan.cost, plan.extension.fresh_cost) == (1, 80, None)
    assert said(plan, "no fresh plan is compared, for want of the mode of 1 live channel")
    assert said(plan, "a fresh plan would save 80 of 160")


def test_a_fresh_plan_shows_what_moving_would_save(live, optics):
    plan = live(["x ab 10G C21 100G", "y ab 10G C22 100G"], [("a", "b")], "mode", **optics)
    assert (plan.cost, plan.extension.fresh_cost) == (160, 80)


def test_an_unknown_width_is_the_likeliest_that_fits(live, optics):
    plan = live(["x ab 400G C21", "y ab 400G C30", "z ab 10G H30", "w ab 10G C40"], **optics)
    assert [channel.width_ghz for channel in plan.optical_channels] == [75, 50, 50, 50]


def test_live_switching_raises_only_the_sites_that_have_it(live, optics):
    rows = ["x ahb 10G C21;C21", "y ahc 10G C21;C21"]
    plan = live(rows, [("b", "c")], net=STAR, switching="none", **optics)
    assert plan.settings.switching == "otn"
    assert {site.id: site.switching for site in plan.network.sites} == {
        **dict.fromkeys("abc", "none"),
        "h": None,
    }
    assert said(plan, "h (otn)")


def test_live_channels_outside_the_band_do_not_draw_new_ones_there(live, optics):
    plan = live(["x ab 10G 188.4", "y ab 10G 192.111"], [Demand("a", "b", id="new")], **optics)
    again = grooming.extend(plan, [Demand("c", "d", id="later")], time_limit=0)
    assert [tunings(again, name) for name in ("x", "new", "later")] == [[188.4], [191.35], [191.35]]
    assert (plan.optical_channels[1].thz, plan.optical_channels[1].width_ghz) == (192.1125, 50)


def test_what_the_colouring_grid_cannot_hold_is_reserved(live):
    plan = live(["x ab 10G 191.375", "y bc 100G C21 75", "z cd 10G 188.4"], more="width")
    names = {
        each.id: [plan.channel(number).name for number in each.wavelengths] for each in plan.reservations
    }
    assert names == {"x": ["H13", "C14"], "y.width": ["H20", "H21"], "z": []}


def test_one_channel_on_three_links_of_a_site_means_roadms(live):
    rows = [f"{site} h{site} 10G C21" for site in "abc"]
    assert live(rows, net=STAR).settings.nodes == "roadm"
    with pytest.raises(InputError, match=r"rows 2, 3 and 4: .* give --nodes roadm"):
        live(rows, net=STAR, nodes="oadm")
    with pytest.raises(InputError, match="rows 2 and 3: C21 is two channels on a–h"):
        live(["x ahb 10G C21", "y ahc 10G C21"], net=STAR)


def test_a_live_pair_that_is_not_diverse_is_kept_and_new_pairs_still_are(live, model):
    spur = network("ab:80 bc:80 cd:80 da:90 de:10")
    asked = [Demand("a", "e", id="new", protection=True)]
    plan = live(["x ab 10G C21 -", "y ab 10G C22 x"], asked, "protects", net=spur, **model)
    assert (plan.settings.diversity, plan.carried[1].protects, len(plan.carried)) == ("best", "x", 2)
    assert said(plan, "share link a–b")


def essentials(plan):
    rejected = [(entry.id, entry.reason, entry.source, entry.target) for entry in plan.rejected]
    demands = [item.demand for item in plan.carried]
    if isinstance(plan, grooming.Plan):
        reserved = [each for each in plan.reservations if each.wavelengths]
        paths = [replace(path, live=True) for path in plan.lightpaths]
        return paths, demands, set(plan.regenerators), reserved, rejected, plan.totals
    channels = {
        (c.id, min(c.route, c.route[::-1]), c.mode, c.thz, c.width_ghz, *sorted(c.fibres))
        for c in plan.optical_channels
    }
    return plan.circuits, demands, channels, rejected, plan.totals


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_our_own_tables_read_back_whole(live, tmp_path, optics, ending):
    plans = []
    for seed in range(9 if ending == "csv" else 0):
        net, demands, rules = case(seed, 8)
        rules |= {"grid": ("dwdm50", "dwdm100", "cwdm")[seed % 3], "max_wavelengths": 2 if seed % 2 else None}
        plans.append((quick(net, [*demands, replace(demands[0], id="=x", count=2)], **rules), net, rules))
        rng, rules = random.Random(seed), {**optics, "switching": ("none", "adm", "otn")[seed % 3]}
        routes = [wandering(rng, net) for _ in range(8)]
        asked = [
            Demand(r[0], r[-1], rng.randint(1, 3), gbps=rng.choice((10, 40, 400)), route=r) for r in routes
        ]
        plans.append((quick(net, asked, **rules), net, rules))
    for rules in {"g": 1, "grid": "cwdm"}, optics, *[{"g": 1}] * (ending == "csv"):
        asked = [Demand("a", "c", 20, id="many", gbps=100), Demand("b", "d", protection=True)]
        rows = [
            "alien ab - C21-C23",
            "off cd - 192.1375",
            "next cd 10G 192.0875",
            "x bcd 10G 1471" if "grid" in rules else "x bcd 10G C40",
        ]
        plans.append((live(rows, asked, **rules), RING, rules))
    for number, (plan, net, rules) in enumerate(plans):
        plan.save(path := tmp_path / f"plan.{ending}")
        again = quick(net, live=path, **rules)
        assert essentials(again) == essentials(plan), number
        assert not said(again, "ignored")


def test_a_diversity_with_nothing_to_keep_apart_is_mentioned(live, model):
    def unused(plan):
        return said(plan, "--diversity was not used")

    plain = quick(RING, [("a", "c")], diversity="link", **model)
    assert unused(plain) and not unused(quick(RING, [("a", "c")], **model))
    assert unused(grooming.extend(plain, [("a", "b")], diversity="site", time_limit=0))
    assert not unused(paired := quick(RING, [("a", "c")], diversity="link", protect=True, **model))
    assert not unused(grooming.extend(paired, [("a", "b")], diversity="site", time_limit=0))
    tied = [Demand("a", "c", id="x"), Demand("a", "c", diverse_from="x")]
    assert not unused(quick(RING, tied, diversity="link", **model))
    assert unused(live(["x abc 10G C21 -"], more="protects", diversity="link", **model))
    assert not unused(
        live(["x abc 10G C21 -", "y adc 10G C21 x"], more="protects", diversity="link", **model)
    )


@pytest.mark.parametrize("time_limit", [0, None])
def test_a_channel_with_a_mode_and_no_rate_is_lit_and_has_room(live, optics, time_limit):
    asked = [Demand("a", "b", gbps=100)]
    plan = live(["w ab - C28 400G"], asked, "mode", time_limit=time_limit, **optics)
    assert ({item.kind for item in plan.extension.to_buy}, tunings(plan, "1")) == ({"client port"}, [192.8])
    assert not said(plan, "reserved")


def test_a_channels_own_row_gives_the_mode_to_its_circuits_rows(live, optics):
    plan = live(["w ab - C28 100G", "x ba 10G C28 -"], more="mode", **optics)
    assert ([channel.mode for channel in plan.optical_channels], plan.cost) == (["100G"], 80)


@pytest.mark.parametrize("row", ["w ab - C28 100G reserved", "w ab - C28 pink -", "w ab - C20-C28 100G -"])
def test_a_mode_on_what_is_only_reserved_is_no_equipment(live, optics, row):
    plan = live([row], more="mode,status", **optics)
    assert (plan.bill_of_materials, said(plan, "the spectrum is reserved")) == ((), True)


def test_an_empty_channel_reads_back_from_our_own_table(live, optics, tmp_path):
    plan = live(["w ab - C28 100G"], more="mode", **optics)
    plan.save(path := tmp_path / "plan.csv")
    assert quick(RING, live=path, **optics).optical_channels == plan.optical_channels


def test_a_channel_that_is_emptied_and_filled_again_keeps_its_frequency(live, optics):
    before = live(["x ab 100G C21 400G", "y cd 100G C22 100G"], more="mode", **optics)
    again = [Demand("a", "b", gbps=100, id="x")]
    plan = grooming.extend(before, again, drop="x,y", time_limit=0)
    assert plan.optical_channels == before.optical_channels[:1]
    assert (plan.extension.new_channels, plan.extension.to_buy) == ((), ())
