"""The public surface. A name may be added here, with its entry in docs/api.md, but never taken away."""

import re
from importlib import import_module
from pathlib import Path

import pytest

PUBLIC = {
    "grooming": """Algorithm Demand EquipmentPlan Grouping InputError InvalidPlan Link Network
        NotApplicable Plan Problem Site algorithms check compare extend failures forecast
        load_plan load_schedule plan read schedule""",
    "grooming.busytime": """Job NotApplicable Rectangle RectangleSchedule Schedule balance_budget best_cut
        bucket_first_fit bucket_greedy clique_matching clique_ptas clique_set_cover clique_throughput faults
        first_fit first_fit_demands greedy_tracking laminar left_or_right lower_bound max_revenue min_machines
        one_sided one_sided_throughput proper_clique proper_clique_throughput proper_greedy
        rectangle_bucket_first_fit rectangle_first_fit simple_greedy""",
    "grooming.outputs": "Output plot_map plot_wavelengths",
    "grooming.reductions": "Lightpath cut_ring from_jobs from_schedule to_jobs to_rectangles to_schedule",
    "grooming_adapters": "Draft Reader Reading Source from_networkx read_demands read_network readers",
    "grooming_topologies": """Component Demand InputError Lightpath Link Network Site all_pairs components
        mesh_network path_network random_demands ring_network tree_network""",
}


@pytest.mark.parametrize("package", PUBLIC)
def test_public_names_are_pinned_and_documented(package):
    module = import_module(package)
    page = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
    section = page.split(f"\n## `{package}`\n")[1].split("\n## ")[0]
    assert sorted(module.__all__) == sorted(PUBLIC[package].split())
    for name in module.__all__:
        assert callable(getattr(module, name))
        assert re.search(rf"`{name}[`(]", section), name
