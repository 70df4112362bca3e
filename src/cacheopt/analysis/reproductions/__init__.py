"""The papers' tables, constructions and errors: one module for each problem, with `STUDIES` and `ERRATA`."""
