"""Where heavy work happens: in processes that can be killed, here or on a Dask cluster."""
