"""The formulation of `streams`."""
