"""Rows of a float32 matrix as values that kernels keep in vector registers.

The solver spends its time adding rows of 16 to 64 entries at scattered places. Such loops are too
short for numba's vectoriser, so here a row's length is part of its type, and `+`, `-`, `*` and `/`
on rows are vector instructions, which LLVM maps to whatever the processor has.

This module imports numba: import it only when a solve begins.
"""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
_BLOCK = ir.VectorType(ir.FloatType(), LANES)
_BLOCK_BYTES = 4 * LANES


def aligned_zeros(*shape: int) -> np.ndarray:
    """A float32 array that starts on a cache line, so that no block straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + LANES, np.float32)
    start = -memory.ctypes.data % _BLOCK_BYTES // 4
    return memory[start : start + size].reshape(shape)


def as_rows(array: np.ndarray) -> np.ndarray:
    """A view for `load` and `store`. The last axis, a multiple of LANES, becomes the item."""
    return array.view(_item(array.shape[-1]))[..., 0]


@functools.cache
def _item(length: int) -> np.dtype:
    return np.dtype([("entries", np.float32, (length,))])


class _Row(types.Type):
    def __init__(self, blocks: int) -> None:
        self.blocks = blocks
        super().__init__(name=f"Row({blocks})")


@register_model(_Row)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row: _Row) -> None:
        super().__init__(manager, row, ir.ArrayType(_BLOCK, row.blocks))


def _row_of(rows: Any) -> _Row:
    return _Row(rows.dtype.size // _BLOCK_BYTES)


def _addresses(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """Where the blocks of row `values[1]` of the array `values[0]` lie."""
    count = _row_of(kinds[0]).blocks
    data = context.make_array(kinds[0])(context, builder, values[0]).data
    data = builder.bitcast(data, _BLOCK.as_pointer())
    index = context.cast(builder, values[1], kinds[1], types.intp)
    first = builder.gep(data, [builder.mul(index, index.type(count))])
    return [builder.gep(first, [index.type(block)]) for block in range(count)]


def _blocks(context: Any, builder: Any, kind: Any, value: Any, count: int) -> list[Any]:
    """The blocks of a row, or of a number repeated along one."""
    if isinstance(kind, _Row):
        return [builder.extract_value(value, block) for block in range(count)]
    number = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_BLOCK(ir.Undefined), number, ir.IntType(32)(0))
    everywhere = ir.VectorType(ir.IntType(32), LANES)(None)
    return [builder.shuffle_vector(first, first, everywhere)] * count


@intrinsic
def zero_row(_: Any, rows: Any) -> Any:
    """A row of zeros, as long as those of `rows`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.get_constant_null(signature.return_type)

    return _row_of(rows)(rows), emit


@intrinsic
def load(_: Any, rows: Any, index: Any) -> Any:
    """rows[index], unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature.args, values)
        return cgutils.pack_array(builder, [builder.load(at, align=4) for at in addresses])

    return _row_of(rows)(rows, index), emit


@intrinsic
def store(_: Any, rows: Any, index: Any, row: Any) -> Any:
    """rows[index] = row, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        for block, address in enumerate(_addresses(context, builder, signature.args, values)):
            builder.store(builder.extract_value(values[2], block), address, align=4)

    return types.none(rows, index, _row_of(rows)), emit


@intrinsic
def total(_: Any, row: Any) -> Any:
    """The sum of a row's entries."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        blocks = _blocks(context, builder, row, values[0], row.blocks)
        folded = functools.reduce(functools.partial(builder.fadd, flags=["contract"]), blocks)
        reduce = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(ir.FloatType(), [ir.FloatType(), _BLOCK]),
            f"llvm.vector.reduce.fadd.v{LANES}f32",
        )
        return builder.call(reduce, [ir.FloatType()(-0.0), folded], fastmath=["reassoc"])

    return types.float32(row), emit


@intrinsic
def signs(_: Any, row: Any) -> Any:
    """−1 for each negative entry of a row, and 1 for the others."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        zero, plus, minus = (_BLOCK([number] * LANES) for number in (0.0, 1.0, -1.0))
        blocks = _blocks(context, builder, row, values[0], row.blocks)
        negative = [builder.fcmp_ordered("<", block, zero) for block in blocks]
        return cgutils.pack_array(builder, [builder.select(at, minus, plus) for at in negative])

    return row(row), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    """Let `operation` act entry by entry on two rows, or on a number and a row."""

    @type_callable(operation)
    def _(context: Any) -> Any:
        def result(left: Any, right: Any) -> _Row | None:
            fits = isinstance(right, _Row) and (left == right or isinstance(left, types.Number))
            return right if fits else None

        return result

    @lower_builtin(operation, _Row, _Row)
    @lower_builtin(operation, types.Number, _Row)
    def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right = (
            _blocks(context, builder, kind, value, signature.return_type.blocks)
            for kind, value in zip(signature.args, values, strict=True)
        )
        apply = functools.partial(getattr(builder, instruction), flags=["contract"])
        return cgutils.pack_array(builder, list(map(apply, left, right)))


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


class _InterpretedRow(np.ndarray):
    """A row under NUMBA_DISABLE_JIT. It is a value: `+=` leaves its other names as they were."""

    __iadd__ = np.ndarray.__add__  # type: ignore[assignment]

    @classmethod
    def load(cls, rows: np.ndarray, index: int) -> _InterpretedRow:
        return rows["entries"][index].copy().view(cls)

    @classmethod
    def zero(cls, rows: np.ndarray) -> _InterpretedRow:
        return np.zeros_like(rows["entries"][0]).view(cls)

    @staticmethod
    def store(rows: np.ndarray, index: int, row: np.ndarray) -> None:
        rows["entries"][index] = row

    def total(self) -> np.float32:
        return np.asarray(self).sum(dtype=np.float32)

    def signs(self) -> _InterpretedRow:
        return np.where(self < 0, np.float32(-1), np.float32(1)).view(_InterpretedRow)


if config.DISABLE_JIT:
    load, store = _InterpretedRow.load, _InterpretedRow.store
    zero_row, total = _InterpretedRow.zero, _InterpretedRow.total
    signs = _InterpretedRow.signs
