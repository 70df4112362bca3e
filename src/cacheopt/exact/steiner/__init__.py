"""Steiner trees and arborescences, proved optimal. `solve.py` gives the order of the steps."""
