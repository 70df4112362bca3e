"""Pyomo formulations of `multicache`."""
