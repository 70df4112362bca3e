"""The default method for `spacetime`: a first-order method on the half-ball LP, then the MIP."""
