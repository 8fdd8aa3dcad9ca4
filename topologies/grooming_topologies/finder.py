"""Sites, found by what a person calls them."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import islice, pairwise

from grooming_topologies.errors import InputError
from grooming_topologies.network import Network, Route
from grooming_topologies.wording import listed

_ARROW = re.compile(r"<?-+>|<?=>|<>|[>→↔⇄⇔⟶➔]")
# What may stand between the sites of a route. The later ones are also found inside names.
BETWEEN_SITES = (_ARROW.pattern, "[;|]", r" (?:[-–—]+|/|to) ", ",", "[–—]", "/", "-+")
_ANY_BETWEEN = re.compile(rf"(?:{'|'.join(BETWEEN_SITES)}|\s)+")
_MOST_WORDS_IN_NAME = 8
_MOST_READINGS = 16


def folded(name: str) -> str:
    """Return a name without the differences of case, spacing and Unicode form that nobody means."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def split_route(text: str) -> list[str]:
    """Return the parts of some text between the clearest of the marks `BETWEEN_SITES` that it has."""
    splits = (parts for mark in BETWEEN_SITES if len(parts := re.split(mark, text)) > 1)
    return [part.strip() for part in next(splits, [text])]


def cuts_into_names(text: str, is_name: Callable[[str], object]) -> list[Route]:
    """Return the ways to read text such as "Stoke-on-Trent-Derby" as names in turn, the shortest first."""
    gaps = list(_ANY_BETWEEN.finditer(text))
    starts, ends = [0, *(gap.end() for gap in gaps)], [*(gap.start() for gap in gaps), len(text)]
    readings: list[list[Route]] = [[()]]  # of the text before each of the `starts`
    for last, end in enumerate(ends):
        found = [
            (*before, name)
            for first in range(max(last - _MOST_WORDS_IN_NAME, 0), last + 1)
            if readings[first] and is_name(name := text[starts[first] : end])
            for before in readings[first]
        ]
        readings.append(sorted(found, key=len)[:_MOST_READINGS])
    return readings[-1]


class SiteFinder:
    """Finds a site by its id, its name, or "name (id)". An exact match beats one that ignores case.

    `aliases` are further names for site ids, which count where no site has the name.
    """

    def __init__(self, network: Network, aliases: Mapping[str, str] | None = None) -> None:
        self._network = network
        self._aliases = aliases or {}
        self._exact = self._index(str)

    def matches(self, text: str) -> list[str]:
        """Return the ids of all the sites that `text` may mean."""
        found = self._exact.get(text) or self._exact.get(text.strip()) or self._loose.get(folded(text), [])
        if not found and text in self._aliases:
            return [self._aliases[text]]
        # In CSV, an apostrophe keeps a name such as =1+1 from being run as a formula.
        return found or (self._exact.get(text[1:], []) if text.startswith("'") else [])

    def find(self, text: str) -> str:
        """Return the id of the one site that `text` means, or raise `InputError`."""
        found = self.matches(text)
        if len(found) == 1:
            return found[0]
        if found:
            choices = [repr(f"{self._network.site[site].name} ({site})") for site in found]
            raise InputError(f"{text!r} could mean {len(found)} sites; write one of {listed(choices, 5)}")
        nearest = difflib.get_close_matches(folded(text)[:100], self._loose, n=1, cutoff=0.5)
        if nearest:
            label = self._network.label(self._loose[nearest[0]][0])
            raise InputError(f"no site is called {text[:100]!r}; did you mean {label!r}?")
        names = [repr(site.name) for site in self._network.sites]
        raise InputError(
            f"no site is called {text[:100]!r}; use a name or id from the network: {listed(names)}"
        )

    def route(self, text: str, *, by_id: bool = False) -> Route:
        """Return the site ids of "A>B>C", "A - B - C" or the like.

        With `by_id`, an id wins over another site's equal name.
        """

        def meanings(part: str) -> list[str]:
            return [part] if by_id and part in self._network.site else self.matches(part)

        if self._longest_name_in_arrows:
            found = list(islice(self._linked_routes(text, meanings), 2))
            if len(found) > 1:
                raise InputError(f"route {text!r} can be read in two ways; write its sites as 'name (id)'")
            if found:
                return found[0]
        parts = _ARROW.split(text)
        if not all(map(meanings, parts)) and all(map(meanings, text.split(">"))):
            parts = text.split(">")  # a name ends in a dash
        if not all(map(meanings, parts)):
            parts = self._names_in(text, meanings)
        return tuple(p if by_id and p in self._network.site else self.find(p.strip() or p) for p in parts)

    def _names_in(self, text: str, meanings: Callable[[str], list[str]]) -> list[str]:
        """Return the names in a route, or else its likeliest parts, so that an error names the wrong one."""
        readings = cuts_into_names(text, meanings)
        linked = [
            names
            for names in readings
            if all(hop in self._network.link_index for hop in pairwise(meanings(n)[0] for n in names))
        ]
        if len(readings := linked or readings) > 1 and (linked or len(readings[0]) == len(readings[1])):
            raise InputError(f"route {text!r} can be read in two ways; put > between its sites")
        return list(readings[0]) if readings else split_route(text)

    def _linked_routes(self, text: str, meanings: Callable[[str], list[str]]) -> Iterator[Route]:
        """Yield the ways to cut `text` at ">" into linked sites: at most two for each last site."""
        parts = text.split(">")
        routes: list[dict[str | None, list[Route]]] = [defaultdict(list) for _ in range(len(parts) + 1)]
        routes[0][None].append(())
        for start in range(len(parts)):
            for end in range(start + 1, min(start + 1 + self._longest_name_in_arrows, len(parts)) + 1):
                for site in meanings(">".join(parts[start:end])):
                    for last, before in routes[start].items():
                        if last is None or (last, site) in self._network.link_index:
                            routes[end][site] += [(*route, site) for route in before[:2] if site not in route]
        return (route for found in routes[-1].values() for route in found)

    @cached_property
    def _longest_name_in_arrows(self) -> int:
        return max((text.count(">") for text in self._exact), default=0)

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        return self._index(folded)

    def _index(self, key: Callable[[str], str]) -> dict[str, list[str]]:
        index = defaultdict(list)
        for site in self._network.sites:
            for text in {key(site.id), key(site.name), key(f"{site.name} ({site.id})")}:
                index[text].append(site.id)
        return dict(index)
