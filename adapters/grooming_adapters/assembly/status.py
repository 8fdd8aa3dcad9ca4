"""Records that are left out, or kept with a doubt, and the notices that count them."""

from collections import defaultdict
from typing import Literal

from grooming_adapters.tables import Row
from grooming_adapters.values.signs import is_status_question
from grooming_adapters.values.words import YES_NO, Status, key_of, status_named
from grooming_topologies.wording import counted, listed

Record = Literal["link", "site", "demand", "live row"]

_OWN = ("rejected", "reserved")  # in the tables of a plan


class Tally:
    """Collects the places of which one thing is to be said, so that it is said once."""

    def __init__(self) -> None:
        self._places: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        self._words: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def add(self, verb: str, noun: str, why: str, place: str, word: str = "") -> None:
        """Count a record towards "<verb> 3 <noun>s <why> <words>: <place> and 2 more"."""
        self._places[verb, noun, why].append(place)
        if word:
            self._words[verb, noun, why][repr(word[:40])] = None

    def take_notices(self) -> list[str]:
        """Return a notice for each thing that was counted, and start again."""
        notices = []
        for (verb, noun, why), places in self._places.items():
            words = listed(list(self._words.pop((verb, noun, why), ())), 5)
            sentence = " ".join(filter(None, (verb, counted(len(places), noun), why, words)))
            notices.append(f"{sentence}: {listed(places, 1)}")
        self._places.clear()
        return notices

    def leaves_out(self, noun: Record, status: str, place: str) -> bool:
        """Return whether a record with some status is not to be planned, and count it if that is in doubt."""
        meant = status_named(status)
        # A circuit takes its spectrum until it has in fact been switched off.
        is_out = meant == "gone" or (meant == "leaving" and noun != "live row")
        usual: tuple[Status, ...] = ("working",) if noun in ("link", "site") else ("working", "coming")
        if is_out or (status and meant not in usual and status.lower() not in _OWN):
            self.add("left out" if is_out else "kept", noun, "with the status", place, status)
        return is_out


def status_of(row: Row) -> str:
    """Return a row's status. Of several, such as that of its order and its own, the least in use counts."""
    statuses = []
    for cell in row.each("status"):
        text, heading = cell.text("status"), cell.columns["status"].heading
        if is_status_question(heading) and key_of(text) in YES_NO:
            is_gone = YES_NO[key_of(text)] == (status_named(heading) == "gone")
            statuses += [heading if status_named(heading) == "gone" else "inactive"] * is_gone
        elif cell.has("status"):
            statuses.append(text)
    if len(statuses) == 1:
        return statuses[0]
    order = ("gone", "leaving", "down", None, "coming", "working")
    return min(statuses, key=lambda text: order.index(status_named(text)), default="")
