"""Formulations of `overlay`, for any graph and any delivery."""
