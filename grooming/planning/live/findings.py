"""What is wrong with an inventory, and what had to be assumed about it."""

from collections import defaultdict
from collections.abc import Iterable

from grooming_adapters.inventory.entries import Inventory, Place
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed

RESERVED = "no rate is given, so the spectrum is reserved, with no equipment"

_MOST_ROWS_OF_A_FAULT, _MOST_ROWS_OF_A_NOTICE = 25, 4


class Findings:
    """Collects faults and notices, each with its rows, so that one run lists them all."""

    def __init__(self, inventory: Inventory) -> None:
        self._file, self._notices = inventory.file, inventory.notices
        sheets = {entry.place.sheet for entry in inventory.entries if entry.rejection is None}
        sheets.update(place.sheet for fault in inventory.faults for place in fault.places)
        self._only_sheet = min(sheets) if len(sheets) == 1 else None
        self._faults: defaultdict[str, set[Place]] = defaultdict(set)
        self._assumed: defaultdict[str, set[Place]] = defaultdict(set)
        for problem, places in inventory.faults:
            self.fault(problem, places)

    def fault(self, problem: str, places: Iterable[Place]) -> None:
        """Record what some rows get wrong, with the mend."""
        self._faults[problem].update(places)

    def note(self, assumed: str, places: Iterable[Place] = ()) -> None:
        """Record what was assumed of some rows."""
        self._assumed[assumed].update(places)

    def raise_faults(self) -> None:
        """Raise `InputError` with every fault so far, if there is any."""
        if self._faults:
            faults = sorted(self._faults.items(), key=lambda fault: min(fault[1]))
            lines = (f"\n  {self._rows(places, _MOST_ROWS_OF_A_FAULT)}: {text}" for text, places in faults)
            raise InputError(
                f"{self._only_sheet or self._file} has {counted(len(faults), 'fault')}:{''.join(lines)}"
            )

    def notices(self) -> list[str]:
        """Return a sentence for each thing assumed, the reader's included."""
        return [
            *self._notices,
            *(
                f"{self._file}, {self._rows(places, _MOST_ROWS_OF_A_NOTICE)}: {text}" if places else text
                for text, places in self._assumed.items()
            ),
        ]

    def _rows(self, places: Iterable[Place], most: int) -> str:
        by_sheet = defaultdict(list)
        for sheet, row in sorted(places):
            by_sheet[sheet].append(str(row))
        return "; ".join(
            f"{sheet.removeprefix(f'{self._file}, ')}, " * (sheet != self._only_sheet)
            + f"row{'s' * (len(rows) > 1)} {listed(rows, most)}"
            for sheet, rows in by_sheet.items()
        )
