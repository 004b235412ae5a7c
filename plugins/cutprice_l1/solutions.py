"""Solutions, their value under each goal, and their form in a result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

import cutprice
from cutprice import InvalidSolution
from cutprice_l1.certificates import LARGEST_SUM, Certificate
from cutprice_l1.coordinates import coordinates
from cutprice_l1.cuts import CutSum, Floats, Ints, smaller_sides, smaller_sizes
from cutprice_l1.distances import LARGEST, Distances
from cutprice_l1.programs import APPROXIMATIONS, TOLERANCE

_LIST = list, np.ndarray


@dataclass(frozen=True, eq=False)
class Embedding:
    """Cuts in the user's units, and what is known of d; None stands for not known.

    `alternative` is a second realisation, which shows that d is not rigid.
    """

    cuts: CutSum
    embeddable: bool | None = None
    certificate: Certificate | None = None
    rigid: bool | None = None
    alternative: CutSum | None = None


def cost(goal: str, cuts: CutSum, errors: Floats) -> float:
    """The objective of cuts whose distances exceed those of the pairs by `errors`."""
    match goal:
        case "size":
            return float(cuts.weights.sum())
        case "median":
            return float(cuts.weights @ smaller_sizes(cuts.sides))
        case "constant":
            return max(float(errors.mean()), 0.0) if len(errors) else 0.0
    return float(np.abs(errors).sum()) if goal in APPROXIMATIONS else 0.0


def evaluate(goal: str, instance: Distances, solution: Embedding) -> float:
    """The objective. Raises InvalidSolution if the cuts or any claim about d do not hold."""
    exact = bool(solution.embeddable) or goal not in APPROXIMATIONS
    errors = _errors(instance, solution.cuts, "feasibility" if exact else goal)
    if solution.embeddable is False or solution.certificate:
        if exact:
            raise InvalidSolution("an embedding comes with the claim that there is none")
        verify(instance, solution.certificate)
    if solution.rigid is False:
        if solution.alternative is None:
            raise InvalidSolution("no second realisation shows that the distances are not rigid")
        _errors(instance, solution.alternative, "feasibility")
        if solution.cuts.difference(solution.alternative) <= TOLERANCE * instance.unit:
            raise InvalidSolution("the second realisation is the same as the first")
    elif solution.alternative is not None:
        raise InvalidSolution("a second realisation is given, but `rigid` is not false")
    return 0.0 if exact and goal in APPROXIMATIONS else cost(goal, solution.cuts, errors)


def verify(instance: Distances, certificate: Certificate | None) -> None:
    if certificate is None:
        raise InvalidSolution("no certificate shows that the distances are not embeddable")
    if not certificate.is_violated_by(instance.matrix):
        raise InvalidSolution("the certificate's sum is not above 0 on the distances")
    if not certificate.holds_for_cuts():
        raise InvalidSolution("the certificate's sum is above 0 on some cut")


def _errors(instance: Distances, cuts: CutSum, goal: str) -> Floats:
    if not ((cuts.weights >= 0) & (cuts.weights <= 1e10 * LARGEST)).all():
        raise InvalidSolution("the weight of a cut must be a finite number, and not negative")
    first, second = np.triu_indices(instance.n, 1)
    fitted, given = cuts.distances()[first, second], instance.matrix[first, second]
    errors = fitted - given
    faults = {"lower": errors, "upper": -errors, "feasibility": np.abs(errors)}
    faults["constant"] = np.abs(errors - cost("constant", cuts, errors))
    if goal in faults and faults[goal].max(initial=0.0) > TOLERANCE * instance.matrix.max():
        pair = faults[goal].argmax()
        raise InvalidSolution(
            f"the cuts put {instance.labels[first[pair]]} and {instance.labels[second[pair]]}"
            f" at distance {fitted[pair]:.9g}, where the given one is {given[pair]:.9g}"
        )
    return errors


def encode(goal: str, instance: Distances, solution: Embedding) -> dict[str, Any]:
    encoded: dict[str, Any] = {
        "embeddable": solution.embeddable,
        "points": list(instance.labels),
        "cuts": _encode_cuts(instance, solution.cuts),
        "coordinates": coordinates(solution.cuts),
    }
    if goal == "rigidity":
        encoded["rigid"] = solution.rigid
    if solution.alternative is not None:
        encoded["alternative"] = _encode_cuts(instance, solution.alternative)
    if solution.certificate:
        encoded["certificate"] = encode_certificate(instance, solution.certificate)
    return encoded


def encode_certificate(instance: Distances, certificate: Certificate) -> list[list[Any]]:
    return [[instance.labels[i], instance.labels[j], y] for i, j, y in certificate.terms()]


def _encode_cuts(instance: Distances, cuts: CutSum) -> list[dict[str, Any]]:
    order = np.argsort(-cuts.weights, kind="stable")
    sides, labels = smaller_sides(cuts.sides[order]), np.fromiter(instance.labels, object)
    return [
        {"points": labels[side], "weight": weight}
        for side, weight in zip(sides, cuts.weights[order].tolist(), strict=True)
    ]


def decode(instance: Distances, encoded: Mapping[str, Any]) -> Embedding:
    cuts = _decode_cuts(instance, encoded["cuts"])
    for key in ("embeddable", "rigid"):
        if not isinstance(encoded.get(key), bool | None):
            raise InvalidSolution(f"`{key}` must be true, false or null")
    if encoded.get("coordinates") is not None:
        _verify_coordinates(instance, cuts, encoded)
    terms, other = encoded.get("certificate"), encoded.get("alternative")
    return Embedding(
        cuts,
        encoded.get("embeddable"),
        None if terms is None else decode_certificate(instance, terms),
        encoded.get("rigid"),
        None if other is None else _decode_cuts(instance, other),
    )


def decode_certificate(instance: Distances, terms: Sequence[Sequence[Any]]) -> Certificate:
    """Decimal coefficients are taken as written, and multiplied until all are whole."""
    if any(len(term) != 3 or not _is_number(term[2]) for term in terms):
        raise InvalidSolution("each term of a certificate is [point, point, finite coefficient]")
    first, second = (_positions(instance, [term[end] for term in terms]) for end in (0, 1))
    if (first == second).any():
        raise InvalidSolution("a term of the certificate joins a point to itself")
    exact = [Fraction(str(term[2])) for term in terms]
    scale = math.lcm(*(value.denominator for value in exact))
    whole = [int(value * scale) for value in exact]
    if sum(map(abs, whole)) > LARGEST_SUM:
        raise InvalidSolution("the certificate's coefficients have too many digits to be verified")
    matrix = np.zeros_like(instance.matrix)
    np.add.at(matrix, (first, second), whole)
    return Certificate.of(matrix + matrix.T)


def _decode_cuts(instance: Distances, cuts: Sequence[Mapping[str, Any]]) -> CutSum:
    if not all(_is_number(cut["weight"]) and isinstance(cut["points"], _LIST) for cut in cuts):
        raise InvalidSolution("each cut needs a list of `points` and a finite `weight`")
    members = _positions(instance, [label for cut in cuts for label in cut["points"]])
    owners = np.repeat(np.arange(len(cuts)), np.array([len(cut["points"]) for cut in cuts], int))
    sides = np.zeros((len(cuts), instance.n), bool)
    sides[owners, members] = True
    if sides.sum() < len(members):
        raise InvalidSolution("a cut lists a point twice")
    if not smaller_sizes(sides).all():
        raise InvalidSolution("a cut has no point on one of its sides")
    return CutSum(sides, np.array([cut["weight"] for cut in cuts], dtype=float))


def _positions(instance: Distances, labels: list[Any]) -> Ints:
    """`indices_of` for millions of labels, of which few differ."""
    texts = list(map(repr, labels))
    different = dict(zip(texts, labels, strict=True))
    found = cutprice.indices_of(list(different.values()), instance.labels, "point", repeats=True)
    position = dict(zip(different, found.tolist(), strict=True))
    return np.fromiter(map(position.__getitem__, texts), np.int64, len(texts))


def _verify_coordinates(instance: Distances, cuts: CutSum, encoded: Mapping[str, Any]) -> None:
    from scipy.spatial.distance import pdist

    rows = np.array(encoded["coordinates"], dtype=float)
    order = cutprice.indices_of(encoded.get("points", instance.labels), instance.labels, "point")
    if rows.ndim != 2 or not len(rows) == len(order) == instance.n:
        raise InvalidSolution("the coordinates must have one row for each point")
    fitted = cuts.distances()[np.triu_indices(instance.n, 1)]
    errors = np.abs(pdist(rows[np.argsort(order)], "cityblock") - fitted)
    if not (errors <= TOLERANCE / 100 * fitted.max(initial=0.0)).all():
        raise InvalidSolution("the coordinates do not have the distances of the cuts")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
