"""What `solve` does by default for each problem: reductions, DPs, cuts and Lagrangians."""
