"""Arithmetic on rows of `LANES` float32 values as single SIMD vectors, for numba kernels.

numba's own vectoriser spends more on loop set-up than on the arithmetic of rows this short.
LLVM maps these vectors onto whatever registers the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model

LANES = 32

# Callers do not pass the typing context, which a type checker cannot know.
intrinsic: Any = extending.intrinsic

_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_lanes = _Lanes()


def _is_table(matrix: Any) -> bool:
    return bool(matrix.ndim == 2 and matrix.layout == "C" and matrix.dtype == types.float32)


def _row_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    start = builder.mul(arguments[1], arguments[1].type(LANES))
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


@intrinsic
def load(_typing: Any, matrix: Any, row: Any) -> Any:
    """`matrix[row]` of a C-ordered float32 matrix with `LANES` columns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, arguments), align=4)

    return (_lanes(matrix, types.intp), generate) if _is_table(matrix) else None


@intrinsic
def store(_typing: Any, matrix: Any, row: Any, vector: Any) -> Any:
    """`matrix[row] = vector`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return (types.void(matrix, types.intp, _lanes), generate) if _is_table(matrix) else None


@intrinsic
def add_scaled(_typing: Any, total: Any, factor: Any, vector: Any) -> Any:
    """`total + factor · vector`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        whole = ir.IntType(32)
        first = builder.insert_element(_VECTOR(None), arguments[1], whole(0))
        spread = builder.shuffle_vector(first, first, ir.VectorType(whole, LANES)(None))
        product = builder.fmul(spread, arguments[2], flags=["contract"])
        return builder.fadd(arguments[0], product, flags=["contract"])

    return _lanes(_lanes, types.float32, _lanes), generate


@intrinsic
def movable(_typing: Any, mass: Any, slope: Any) -> Any:
    """A bit for each lane that holds mass or would gain by some; the lowest bit is lane 0."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        holds = builder.fcmp_ordered(">", arguments[0], _VECTOR(None))
        wants = builder.fcmp_ordered("<", arguments[1], _VECTOR(None))
        bits = builder.bitcast(builder.or_(holds, wants), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_lanes, _lanes), generate


@intrinsic
def lowest_bit(_typing: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.int64), generate
