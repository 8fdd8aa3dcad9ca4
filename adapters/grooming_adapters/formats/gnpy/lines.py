"""From fibres and amplifiers to links between sites."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from grooming_adapters.draft import NO_AMOUNTS, Amounts, Draft
from grooming_topologies.wording import counted, listed


class LineSystem:
    """One-way connections between elements. A fibre is an element with a length in `km`."""

    def __init__(self) -> None:
        self.km: dict[str, float] = {}
        self.risks: dict[str, tuple[str, ...]] = {}
        self.pairs: dict[str, int] = {}
        self.amounts: dict[str, Amounts] = {}
        self.origin: dict[str, str] = {}
        self.next: dict[str, list[str]] = defaultdict(list)

    def follow(self, start: str, first: str, stops: Collection[str]) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield each of the `stops` that light reaches next from `start` by way of `first`.

        With each come the fibres on the way.
        """
        seen = {start}
        ahead: list[tuple[str, tuple[str, ...]]] = [(first, ())]
        while ahead:
            element, fibres = ahead.pop()
            if element in seen:
                continue
            seen.add(element)
            if element in stops:
                yield element, fibres
                continue
            if element in self.km:
                fibres = (*fibres, element)
            ahead += [(after, fibres) for after in self.next.get(element, ())]

    def add_links(self, sites: Collection[str], draft: Draft) -> None:
        """Add a link for each line from one of the `sites` to another."""
        dead_ends = []
        for site in sites:
            for first in self.next.get(site, ()):
                reached = list(self.follow(site, first, sites))
                for end, fibres in reached:
                    draft.add_link(
                        site,
                        end,
                        round(sum(self.km[fibre] for fibre in fibres), 6),
                        self.origin[first],
                        fibre_pairs=min(
                            (self.pairs[fibre] for fibre in fibres if fibre in self.pairs), default=None
                        ),
                        risks=[risk for fibre in fibres for risk in self.risks.get(fibre, ())],
                        one_way=True,
                        **Amounts.in_series([self.amounts.get(f, NO_AMOUNTS) for f in fibres])._asdict(),
                    )
                if not reached and first not in draft.aliases:
                    dead_ends.append(self.origin[first])
        if dead_ends:
            draft.notices.append(
                f"ignored {counted(len(dead_ends), 'line')} reaching no other ROADM: {listed(dead_ends, 1)}"
            )
