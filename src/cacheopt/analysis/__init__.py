"""Questions that take many solves: compare, validate, worst-case, reproduce, audit and sweep."""
