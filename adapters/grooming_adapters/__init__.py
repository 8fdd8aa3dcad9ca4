"""Other tools' files, read into networks and demands.

A `Reader` copies what a `Source` says into a `Draft`. Merging links, measuring them and finding
the sites that demands name come after that, and are the same for every format.
"""

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.source import Source
from grooming_adapters.formats.recognition import readers
from grooming_adapters.loading import from_networkx, read_demands, read_network
from grooming_adapters.reading import Reading

__all__ = ["Draft", "Reader", "Reading", "Source", "from_networkx", "read_demands", "read_network", "readers"]
