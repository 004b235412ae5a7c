"""Rows in SCIP's LP. Under pricing they are kept, so that every later column extends them."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from pyscipopt import Model
from pyscipopt.scip import Row
from scipy import sparse

from cutprice.backends.scip.records import Record
from cutprice.backends.scip.variables import Variables
from cutprice.ground.errors import PluginError
from cutprice.model.columns import ColumnCut
from cutprice.model.inequalities import Inequalities, as_matrix
from cutprice.model.spaces import Floats

if TYPE_CHECKING:
    from cutprice.backends.scip.columns import Columns


@dataclass(eq=False)
class KeptRow:
    """A row that can be in the LP for as long as its owner, or a node below it, is open."""

    handle: Any
    owner: weakref.ref[Record]
    column_cut: ColumnCut | None


class Rows:
    """Adds rows, given in block coordinates, over the variables and all present columns."""

    def __init__(self, model: Model, variables: Variables, columns: Columns) -> None:
        self._model = model
        self._variables = variables
        self._columns = columns
        self.kept: list[KeptRow] = []
        self._chunks: list[Inequalities] = []
        self._matrix: Any = None

    @property
    def inequalities(self) -> Inequalities:
        """The kept rows. That of a ColumnCut has its sides and no entries."""
        if len(self._chunks) != 1:
            self._chunks = [Inequalities.of(self._chunks)]
        return self._chunks[0]

    @property
    def matrix(self) -> Any:
        if self._matrix is None:
            self._matrix = as_matrix(self.inequalities, len(self._variables.place)).tocsc()
        return self._matrix

    def add(
        self,
        rows: Inequalities,
        owner: Record,
        *,
        local: bool = False,
        removable: bool = False,
        column_cut: ColumnCut | None = None,
    ) -> bool:
        """Put rows into the LP; True if one of them shows that the node is infeasible."""
        model, pricing = self._model, self._columns.in_use
        # SCIP pools global rows and brings them back at any node, where we may have let them go.
        local |= pricing
        starts, places, values, handles = self._entries(rows, column_cut)
        sides = np.clip([rows.lower, rows.upper], -1e20, 1e20).T.tolist()
        infeasible, extend = False, model.addVarToRow
        for number, (lower, upper) in enumerate(sides):
            if lower > upper:
                infeasible, upper = True, lower
            row = model.createEmptyRowUnspec("", lower, upper, local, pricing, removable)
            model.cacheRowExtensions(row)
            for entry in range(starts[number], starts[number + 1]):
                extend(row, handles[places[entry]], values[entry])
            model.flushRowExtensions(row)
            infeasible |= bool(model.addCut(row, True))
            if pricing:
                self.kept.append(KeptRow(row, weakref.ref(owner), column_cut))
            else:
                model.releaseRow(row)
        if pricing:
            self._chunks.append(rows)
            self._matrix = None
        return infeasible

    def extend(self, first_column: int) -> None:
        """Give every kept row its coefficients for the columns from `first_column` on."""
        columns, extend = self._columns, self._model.addVarToRow
        entries = (self.matrix @ columns.images(first_column)).tocoo()
        arrays = (entries.row, entries.col + first_column, entries.data)
        for row, column, value in zip(*(array.tolist() for array in arrays), strict=True):
            extend(self.kept[row].handle, columns.handles[column], value)
        for kept in self.kept:
            if kept.column_cut:
                coefficients = columns.coefficients(kept.column_cut, first_column)
                for column in np.flatnonzero(coefficients).tolist():
                    handle = columns.handles[first_column + column]
                    extend(kept.handle, handle, float(coefficients[column]))

    def duals(self, farkas: bool) -> Floats:
        """One dual per kept row; zero outside the LP."""
        read = Row.getDualfarkas if farkas else Row.getDualsol
        in_lp = [number for number, kept in enumerate(self.kept) if kept.handle.getLPPos() >= 0]
        if len(in_lp) != self._model.getNLPRows():
            raise PluginError("SCIP's LP has a row that pricing does not know")
        duals = np.zeros(len(self.kept))
        duals[in_lp] = [read(self.kept[number].handle) for number in in_lp]
        return duals

    def retire(self, current: Record) -> bool:
        """Release the rows that can never return to the LP, if there are many. Say if so."""
        owners = [kept.owner() for kept in self.kept]
        staying = [
            number
            for number, (kept, owner) in enumerate(zip(self.kept, owners, strict=True))
            if (owner is not None and owner is not current) or kept.handle.getLPPos() >= 0
        ]
        if len(staying) > 0.7 * len(self.kept) - 20:
            return False
        self._keep(staying)
        return True

    def release_all(self) -> None:
        self._keep([])

    def _keep(self, staying: Sequence[int]) -> None:
        for number in set(range(len(self.kept))).difference(staying):
            self._model.releaseRow(self.kept[number].handle)
        self._chunks, self._matrix = [self.inequalities.take(staying)], None
        self.kept = [self.kept[number] for number in staying]

    def _entries(
        self, rows: Inequalities, column_cut: ColumnCut | None
    ) -> tuple[list[int], list[int], list[float], list[Any]]:
        variables, columns = self._variables, self._columns
        if not columns.in_use:
            arrays = (rows.indptr, variables.place[rows.indices], rows.values)
        else:
            matrix = as_matrix(rows, len(variables.place))
            on_columns = matrix @ columns.images()
            if column_cut:
                on_columns = sparse.csr_array(columns.coefficients(column_cut)[None, :])
            matrix = sparse.hstack([matrix[:, variables.coordinates], on_columns], format="csr")
            arrays = (matrix.indptr, matrix.indices, matrix.data)
        handles = variables.handles + columns.handles if columns.in_use else variables.handles
        return arrays[0].tolist(), arrays[1].tolist(), arrays[2].tolist(), handles
