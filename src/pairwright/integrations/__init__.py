"""The NetworkX backend and Dask."""
