"""Heuristics for `overlay` on general graphs, and what the exact algorithms on trees promise."""
