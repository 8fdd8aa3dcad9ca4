"""What failures lose, in words."""

from collections.abc import Sequence
from dataclasses import fields as dataclass_fields

from grooming.model.failures import Failure, overlaps
from grooming.model.plans import AnyPlan
from grooming.outputs.text import fields, number, table
from grooming.outputs.view import view_of
from grooming.outputs.view.failures import counting_note, cut_words, loss_words, overlap_words
from grooming_topologies.wording import counted, listed

_MOST_ROWS_OF_A_KIND = 10
_MOST_IDS = 40
_HEADINGS = {"link": "link cut", "risk": "risk group cut", "site": "site down"}


def failures_screen(plan: AnyPlan, failures: Sequence[Failure]) -> str:
    """Return what `grooming failures` prints for the single failures, which come worst first."""
    cuts = [failure for failure in failures if failure.kind != "site"]
    rows = [
        ("Protected", view_of(plan).protected_words),
        ("Worst cut", cut_words(plan, cuts[0] if cuts else None)),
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
    lost = f"{loss_words(plan, failure)}: {listed(failure.lost, _MOST_IDS)}" if failure.lost else "nothing"
    saved = f"{counted(len(failure.saved), plan.noun)}, by protection: {listed(failure.saved, _MOST_IDS)}"
    return fields([("Failed", failure.name), ("Lost", lost), ("Saved", saved if failure.saved else "none")])


def failures_document(failures: Sequence[Failure]) -> list[dict[str, object]]:
    """Return the failures as a JSON value."""
    keys = [field.name for field in dataclass_fields(Failure)]  # `asdict` would copy every list of ids
    return [{key: getattr(failure, key) for key in keys} for failure in failures]


def _table(heading: str, failures: Sequence[Failure]) -> str:
    shown, rest = failures[:_MOST_ROWS_OF_A_KIND], failures[_MOST_ROWS_OF_A_KIND:]
    rows = [(f.name, len(f.lost), f.lost_gbps, len(f.saved), listed(f.lost)) for f in shown]
    text = table((heading, "lost", "Gb/s", "saved", "those lost"), rows, left=(0, 4))
    if not rest:
        return text
    loss = f"at most {number(rest[0].lost_gbps)} Gb/s" if rest[0].lost else "nothing"
    return f"{text}\nand {len(rest):,} more, each losing {loss}"
