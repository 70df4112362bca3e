"""The formulation of `stream-costs`."""
