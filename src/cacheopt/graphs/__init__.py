"""Compiled shortest paths, flows and trees on arrays. This layer knows no problem."""
