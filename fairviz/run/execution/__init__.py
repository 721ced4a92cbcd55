"""Running jobs: on threads, on the dashboard's worker processes, or on Dask."""
