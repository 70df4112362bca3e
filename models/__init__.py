"""Pyomo formulations, one a file. Each builds a model and reads a plan back; none solves.

A formulation's module has these functions; the last three are optional.

    build(instance) -> ConcreteModel          named "problem/formulation"; every variable has bounds
    read_plan(instance, model) -> plan        from the values in the model
    size(instance) -> int                     about how many variables `build` would make
    set_start(instance, model, plan)          put a plan's values into the model, as a warm start
    refine(instance, model) -> bool           of a relaxation: add what the whole solution violates
    refine_lp(instance, model) -> bool        the same for a fractional solution; `bound` calls it

With `LP_FIRST = True` its LP is solved before its MIP, and `read_plan` must then bear fractional values.
What a problem's formulations share is in its `core`.
"""

MAX_VARIABLES = 3_000_000  # Pyomo needs about 1.5 kB and 50 µs for each
