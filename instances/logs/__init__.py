"""Request logs, from the files that servers write or from a DataFrame. Start reading at `reading`."""

from cacheopt.instances.logs.generators import example_log, zipf_log

__all__ = ["example_log", "zipf_log"]
