"""Request logs, from the files that servers write or from a DataFrame: see `read_log`."""

from cacheopt.instances.logs.generators import example_log, zipf_log
from cacheopt.instances.logs.log import RequestLog
from cacheopt.instances.logs.reading import read_log

__all__ = ["RequestLog", "example_log", "read_log", "zipf_log"]
