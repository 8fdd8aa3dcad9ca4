"""What failures lose, in words."""

from collections.abc import Sequence
from dataclasses import fields as dataclass_fields

from grooming.model.failures import Failure, Overlap, overlaps, worst_cut
from grooming.model.plans import AnyPlan
from grooming.outputs.screens.phrases import MOST_NAMED, protected_words
from grooming.outputs.screens.terminal import fields, number, table
from grooming_topologies.wording import counted, listed

_MOST_ROWS_OF_A_KIND = 10
_MOST_IDS = 40
_HEADINGS = {"link": "link cut", "risk": "risk group cut", "site": "site down"}


def failures_screen(plan: AnyPlan, failures: Sequence[Failure]) -> str:
    """Return what `grooming failures` prints for the single failures, which come worst first."""
    cuts = [failure for failure in failures if failure.kind != "site"]
    rows = [
        ("Protected", protected_words(plan)),
        ("Worst cut", _cut_phrase(plan, cuts[0] if cuts else None)),
    ]
    if shared := overlaps(plan):
        rows.append(("Not diverse", overlap_words(shared)))
    blocks = [fields(rows)]
    for kind, heading in _HEADINGS.items():
        if of_kind := [failure for failure in failures if failure.kind == kind]:
            blocks.append(_table(heading, of_kind))
    blocks.append(
        f"{counting_note(plan)}\n--fail NAME lists what one failure loses, and --json what each does."
    )
    return "\n\n".join(blocks)


def failure_screen(plan: AnyPlan, failure: Failure) -> str:
    """Return what `grooming failures --fail` prints."""
    lost = f"{_loss(plan, failure)}: {listed(failure.lost, _MOST_IDS)}" if failure.lost else "nothing"
    saved = f"{counted(len(failure.saved), plan.noun)}, by protection: {listed(failure.saved, _MOST_IDS)}"
    return fields([("Failed", failure.name), ("Lost", lost), ("Saved", saved if failure.saved else "none")])


def failures_document(failures: Sequence[Failure]) -> list[dict[str, object]]:
    """Return the failures as a JSON value."""
    keys = [field.name for field in dataclass_fields(Failure)]  # `asdict` would copy every list of ids
    return [{key: getattr(failure, key) for key in keys} for failure in failures]


def worst_cut_phrase(plan: AnyPlan) -> str:
    """Return "link Oslo–Bergen, which loses 3 circuits (30 Gb/s)"."""
    return _cut_phrase(plan, worst_cut(plan))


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


def _cut_phrase(plan: AnyPlan, worst: Failure | None) -> str:
    if worst is None or not worst.lost:
        groups = " or risk group" if any(link.risks for link in plan.network.links) else ""
        return f"no single cut of a link{groups} loses a {plan.noun}"
    kind = "risk group" if worst.kind == "risk" else worst.kind
    return f"{kind} {worst.name}, which loses {_loss(plan, worst)}"


def _loss(plan: AnyPlan, failure: Failure) -> str:
    return f"{counted(len(failure.lost), plan.noun)} ({number(failure.lost_gbps)} Gb/s)"


def _table(heading: str, failures: Sequence[Failure]) -> str:
    shown, rest = failures[:_MOST_ROWS_OF_A_KIND], failures[_MOST_ROWS_OF_A_KIND:]
    rows = [(f.name, len(f.lost), f.lost_gbps, len(f.saved), listed(f.lost)) for f in shown]
    text = table((heading, "lost", "Gb/s", "saved", "those lost"), rows, left=(0, 4))
    if not rest:
        return text
    loss = f"at most {number(rest[0].lost_gbps)} Gb/s" if rest[0].lost else "nothing"
    return f"{text}\nand {len(rest):,} more, each losing {loss}"
