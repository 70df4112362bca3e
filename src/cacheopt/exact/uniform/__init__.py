"""Exact methods for `uniform`."""
