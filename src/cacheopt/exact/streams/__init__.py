"""The exact method for `streams`."""
