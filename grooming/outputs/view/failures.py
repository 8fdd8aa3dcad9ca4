"""What each failure loses, and what routes that were to stay apart still share."""

from collections.abc import Sequence

from grooming.model.failures import Elements, Failure, Overlap, overlaps, single_failures
from grooming.model.plans import AnyPlan
from grooming.outputs.table import Column, Table, Thing, joined, tabulated
from grooming.outputs.text import MOST_NAMED, number, writable
from grooming_topologies.wording import counted, listed

# A busy link carries thousands, which no cell can show. `grooming failures --json` lists them all.
_MOST_IDS = 30


def failure_table(plan: AnyPlan, *, with_ids: bool = True) -> Table:
    """Return a row for the failure of each link, risk group and site, the worst first."""
    kind, name = Column("kind", "Kind", str), Column("name", "What fails", str)
    counts = (
        Column("lost_gbps", "Gb/s lost", float),
        Column("lost", f"{plan.noun.capitalize()}s lost"),
        Column("saved", "Saved by protection"),
    )
    ids = Column("lost_ids", "Ids lost", str), Column("saved_ids", "Ids saved", str)
    failures, things = single_failures(plan), element_things(plan)
    records = (
        {
            "kind": each.kind,
            "name": writable(each.name),
            "lost_gbps": each.lost_gbps,
            "lost": len(each.lost),
            "saved": len(each.saved),
            "lost_ids": _first(each.lost),
            "saved_ids": _first(each.saved),
        }
        for each in failures
    )
    return tabulated(
        "Failures",
        (kind, name, *counts, *ids) if with_ids else (name, kind, *counts),
        records,
        things=[things[each.kind, each.name] for each in failures],
        notes=[f"Choose a row to list the {plan.noun}s."] * (not with_ids) + [counting_note(plan)],
    )


def overlap_tables(plan: AnyPlan) -> list[Table]:
    """Return a table of the pairs that are not diverse, if there are any."""
    columns = (
        Column("id", f"{plan.noun.capitalize()} id", str),
        Column("other", "Not diverse from", str),
        Column("shared", "They share", str),
    )
    rows = [(writable(o.one), writable(o.other), joined(map(str, o.shared))) for o in overlaps(plan)]
    return [Table("Not diverse", columns, rows)] if rows else []


def _first(ids: Sequence[str]) -> str | None:
    more = len(ids) - _MOST_IDS
    return joined([*ids[:_MOST_IDS], *[f"and {more:,} more"] * (more > 0)])


def element_things(plan: AnyPlan) -> dict[tuple[str, str], Thing]:
    """Return each link, risk group and site by its kind and name, as a failure gives them."""
    elements = Elements(plan.network)
    return {
        (element.kind, element.name): (element.kind, number)
        for of_kind in (elements.links, elements.risks.values(), elements.sites.values())
        for number, element in enumerate(of_kind)
    }


def counting_note(plan: AnyPlan) -> str:
    """Return how losses are counted."""
    return (
        f"A protected pair counts once. A site also takes the {plan.noun}s that end there, protected or not."
    )


def overlap_words(found: Sequence[Overlap]) -> str:
    """Return "bank and bank.spare share link Oslo–Bergen and site Oslo", for the first few pairs."""
    named = [f"{o.one} and {o.other} share {listed(list(map(str, o.shared)), 4)}" for o in found[:MOST_NAMED]]
    more = len(found) - len(named)
    return "; ".join(named + [f"and {counted(more, 'more pair')}, which the workbook lists"] * bool(more))


def cut_words(plan: AnyPlan, worst: Failure | None) -> str:
    """Return "link Oslo–Bergen, which loses 3 circuits (30 Gb/s)"."""
    if worst is None or not worst.lost:
        groups = " or risk group" if any(link.risks for link in plan.network.links) else ""
        return f"no single cut of a link{groups} loses a {plan.noun}"
    kind = "risk group" if worst.kind == "risk" else worst.kind
    return f"{kind} {worst.name}, which loses {loss_words(plan, worst)}"


def loss_words(plan: AnyPlan, failure: Failure) -> str:
    """Return "3 circuits (30 Gb/s)"."""
    return f"{counted(len(failure.lost), plan.noun)} ({number(failure.lost_gbps)} Gb/s)"
