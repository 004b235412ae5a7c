"""Runs on a Dask cluster. Dask is imported only when a connection is made."""

from cutprice.cluster.connection import connect

__all__ = ["connect"]
