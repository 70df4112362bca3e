"""The default method of `kserver`: Belady's rule for paging, else shortest augmenting paths."""
