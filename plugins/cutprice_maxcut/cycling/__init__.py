"""The heuristic for large sparse graphs."""

from cutprice_maxcut.cycling.heuristic import ThermalCycling, cycle_beside

__all__ = ["ThermalCycling", "cycle_beside"]
