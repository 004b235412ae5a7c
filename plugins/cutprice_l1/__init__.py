"""ℓ1-embedding and its approximations, after Hansen and Perron."""

import cutprice
from cutprice_l1 import column_generation, generators, readers
from cutprice_l1.auto import Auto
from cutprice_l1.plot import EmbeddingPlot
from cutprice_l1.problem import L1Embedding

__all__: list[str] = []


@cutprice.hookimpl
def cutprice_problems() -> list[cutprice.Problem]:
    return [L1Embedding()]


@cutprice.hookimpl
def cutprice_methods() -> list[cutprice.Method]:
    return [Auto(), column_generation.ColumnGeneration()]


@cutprice.hookimpl
def cutprice_pricers() -> list[cutprice.Pricer]:
    return [
        column_generation.VariableNeighbourhoods(),
        column_generation.TabuSearch(),
        column_generation.ExactCuts(),
    ]


@cutprice.hookimpl
def cutprice_readers() -> list[cutprice.Reader]:
    return [
        readers.DistanceTable(),
        readers.Condensed(),
        readers.Phylip(),
        readers.Nexus(),
        readers.Mega(),
        readers.Mash(),
    ]


@cutprice.hookimpl
def cutprice_generators() -> list[cutprice.Generator]:
    return [
        generators.SumOfCuts(),
        generators.RandomPoints(),
        generators.RandomDistances(),
        generators.Pentagonal(),
        generators.Heptagonal(),
    ]


@cutprice.hookimpl
def cutprice_plots() -> list[cutprice.Plot]:
    return [EmbeddingPlot()]
