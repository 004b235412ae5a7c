"""The simple plant location problem, also called uncapacitated facility location."""

from __future__ import annotations

import cutprice
from cutprice_splp.auto import Auto
from cutprice_splp.branch_and_cut import BranchAndCut, ClientCostCuts
from cutprice_splp.branch_and_price import AssignmentPricer, BranchAndPrice, LinkingRows
from cutprice_splp.data_correcting import DataCorrecting
from cutprice_splp.generators import BildeKrarup, GalvaoRaggi, Koerkel
from cutprice_splp.instance import Instance, Plan
from cutprice_splp.lagrangian.method import LagrangianSearch
from cutprice_splp.linear.branching import SiteBranching
from cutprice_splp.linear.heuristics import AddDropSwap, ThresholdRounding
from cutprice_splp.linear.reduced_costs import SiteFixing
from cutprice_splp.linear.sites import Sites
from cutprice_splp.plot import SitesAndClients
from cutprice_splp.polynomial import hammer_beresnev
from cutprice_splp.problem import PlantLocation
from cutprice_splp.readers import CostList, CostTable, OrLibrary, UflLib
from cutprice_splp.reductions import Pegging, ReductionProcedure
from cutprice_splp.regions import Regions

__all__ = ["Instance", "Plan", "Sites", "hammer_beresnev"]


@cutprice.hookimpl
def cutprice_problems() -> list[cutprice.Problem]:
    return [PlantLocation()]


@cutprice.hookimpl
def cutprice_methods() -> list[cutprice.Method]:
    return [Auto(), LagrangianSearch(), DataCorrecting(), BranchAndCut(), BranchAndPrice()]


@cutprice.hookimpl
def cutprice_readers() -> list[cutprice.Reader]:
    return [OrLibrary(), UflLib(), CostTable(), CostList()]


@cutprice.hookimpl
def cutprice_generators() -> list[cutprice.Generator]:
    return [BildeKrarup(), GalvaoRaggi(), Koerkel()]


@cutprice.hookimpl
def cutprice_plots() -> list[cutprice.Plot]:
    return [SitesAndClients()]


@cutprice.hookimpl
def cutprice_reductions() -> list[cutprice.Reduction]:
    return [Pegging(), Regions(), ReductionProcedure()]


@cutprice.hookimpl
def cutprice_constraint_handlers() -> list[cutprice.ConstraintHandler]:
    return [ClientCostCuts(), LinkingRows()]


@cutprice.hookimpl
def cutprice_pricers() -> list[cutprice.Pricer]:
    return [AssignmentPricer()]


@cutprice.hookimpl
def cutprice_propagators() -> list[cutprice.Propagator]:
    return [SiteFixing()]


@cutprice.hookimpl
def cutprice_branching_rules() -> list[cutprice.BranchingRule]:
    return [SiteBranching()]


@cutprice.hookimpl
def cutprice_heuristics() -> list[cutprice.Heuristic]:
    return [ThresholdRounding(), AddDropSwap()]
