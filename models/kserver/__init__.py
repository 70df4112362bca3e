"""The offline optimum of `kserver` as min-cost flows. Their LPs have whole optima."""
