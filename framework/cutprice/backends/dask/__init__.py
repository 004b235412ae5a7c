"""Runs on a Dask cluster. Dask is imported only when a connection is made."""

from cutprice.backends.dask.connection import connect

__all__ = ["connect"]
