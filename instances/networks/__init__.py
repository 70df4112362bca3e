"""Networks from the files that people have: see `read_network`."""

from cacheopt.instances.networks.reading import read_network
from cacheopt.instances.networks.topology import Topology

__all__ = ["Topology", "read_network"]
