"""What protecting every demand adds to routing, and how long `grooming failures` takes on that plan.

usage: python -m tests.benchmarks.protection [NETWORK] [--demands N] [--risks N] [--diversity KIND]

The network is by default a seeded mesh of 140 sites. Each case is run as it stands, then with ducts
that two links of a site share, and then with risk groups of three links anywhere.
"""

import argparse
import random
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace

import grooming
from grooming.model.settings import Settings
from grooming.planning.colouring.engine import ColouringEngine
from grooming.planning.routing.demands import route_requests
from grooming_topologies import mesh_network, random_demands
from tests.benchmarks.planning import hardware


def with_risks(network, groups):
    risks = [[f"risk {k}" for k, group in enumerate(groups) if n in group] for n in range(len(network.links))]
    links = [
        replace(link, risks=(*link.risks, *more)) for link, more in zip(network.links, risks, strict=True)
    ]
    return replace(network, links=links)


def cases(network, risks):
    rng = random.Random(0)
    forks = [site for site, around in network.neighbours.items() if len(around) > 2]
    ducts = [
        [network.link_index[site, other] for other in rng.sample(network.neighbours[site], 2)]
        for site in rng.sample(forks, min(risks, len(forks)))
    ]
    yield "as it stands", network
    if risks:
        yield f"{len(ducts)} ducts", with_risks(network, ducts)
        anywhere = [rng.sample(range(len(network.links)), 3) for _ in range(risks)]
        yield f"{risks} groups anywhere", with_risks(network, anywhere)


def routing(network, demands, diversity):
    began = time.process_time()
    routed = route_requests(ColouringEngine(network, Settings(diversity=diversity)), demands)
    return time.process_time() - began, routed


def seconds_for_failures(network, demands, diversity):
    """Return the processor time of the whole command, which starts up, reads the plan and verifies it."""
    with tempfile.TemporaryDirectory() as folder:
        grooming.plan(network, demands, diversity=diversity, algorithm="first-fit").save(
            f"{folder}/plan.json"
        )
        command = [sys.executable, "-m", "grooming", "failures", f"{folder}/plan.json", "--json"]
        subprocess.run(command, check=True, capture_output=True)
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime


def main(network, demands, risks, diversity):
    network = grooming.read(network).network if network else mesh_network(140)
    plain = random_demands(network, demands)
    protected = [replace(demand, protection=True) for demand in plain]
    print(
        f"{len(network.sites)} sites, {len(network.links)} links, {demands:,} demands, {diversity} diversity"
    )
    print(f"{'risk groups':<20}{'routing adds, s':>16}{'pairs':>8}{'rejected':>10}")
    for name, risky in cases(network, risks):
        (before, _), (after, routed) = routing(risky, plain, diversity), routing(risky, protected, diversity)
        pairs, rejected = len(routed.requests) // 2, len(routed.rejected) // 2
        print(f"{name:<20}{after - before:>16.1f}{pairs:>8,}{rejected:>10,}", *routed.notices, flush=True)
    print(f"grooming failures --json: {seconds_for_failures(network, protected, diversity):.1f} s")
    print(f"\nAll in processor time. On {hardware()}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("network", nargs="?")
    parser.add_argument("--demands", type=int, default=5_000)
    parser.add_argument("--risks", type=int, default=20)
    parser.add_argument("--diversity", choices=["link", "site", "best"], default="site")
    main(**vars(parser.parse_args()))
