"""Jobs run side by side, in local processes or on a Dask cluster. `audit` and `sweep` share this."""
