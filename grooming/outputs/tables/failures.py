"""What each failure loses, and what routes that were to stay apart still share."""

from collections.abc import Iterator, Sequence

from grooming.model.failures import overlaps, single_failures
from grooming.model.plans import AnyPlan
from grooming.outputs.screens.failures import counting_note
from grooming.outputs.tables.table import Cell, Column, Table, id_column, joined
from grooming.outputs.text import writable

# A busy link carries thousands, which no cell can show. `grooming failures --json` lists them all.
_MOST_IDS = 30


def failure_table(plan: AnyPlan) -> Table:
    """Return a row for the failure of each link, risk group and site, the worst first."""
    many = f"{plan.noun.capitalize()}s"
    columns = (
        Column("kind", "Kind", str),
        Column("name", "What fails", str),
        Column("lost_gbps", "Gb/s lost", float),
        Column("lost", f"{many} lost"),
        Column("saved", "Saved by protection"),
        Column("lost_ids", "Ids lost", str),
        Column("saved_ids", "Ids saved", str),
    )

    def rows() -> Iterator[Sequence[Cell]]:
        for each in single_failures(plan):
            counts = each.lost_gbps, len(each.lost), len(each.saved)
            yield each.kind, writable(each.name), *counts, _first(each.lost), _first(each.saved)

    return Table("Failures", columns, rows(), notes=[counting_note(plan)])


def overlap_tables(plan: AnyPlan) -> list[Table]:
    """Return a table of the pairs that are not diverse, if there are any."""
    columns = id_column(plan), Column("other", "Not diverse from", str), Column("shared", "They share", str)
    rows = [(writable(o.one), writable(o.other), joined(map(str, o.shared))) for o in overlaps(plan)]
    return [Table("Not diverse", columns, rows)] if rows else []


def _first(ids: Sequence[str]) -> str | None:
    more = len(ids) - _MOST_IDS
    return joined([*ids[:_MOST_IDS], *[f"and {more:,} more"] * (more > 0)])
