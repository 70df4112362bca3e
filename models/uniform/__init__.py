"""Formulations of `uniform`. All but `as-printed` have an LP whose vertices are plans."""
