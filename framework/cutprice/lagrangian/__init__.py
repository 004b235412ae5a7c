"""Lagrangian bounds for max {c·x : x in X, Ax ≤ b}, where the rows are generated when violated.

Both solvers minimise f(y) = y·b + max {(c − Aᵀy)·x : x in X} over y ≥ 0, and take

- `objective`: the vector c;
- `oracle(costs) -> (value, point)`: a best point of X for these costs, and its value or any upper
  bound on it; a `Box` is one;
- `separate(point, limit)`: up to `limit` rows that the point violates, the worst first, in any form
  that a separator may return.

They yield an `Estimate` after each round of separation and end when they make no more progress.
Every bound is valid, so the caller may leave the loop at any time.
"""

from cutprice.lagrangian.dual import Box, Estimate
from cutprice.lagrangian.proximal import bundle
from cutprice.lagrangian.subgradient import volume

__all__ = ["Box", "Estimate", "bundle", "volume"]
