"""From a Pyomo model or a matrix to HiGHS and OR-Tools. This layer knows no problem."""
