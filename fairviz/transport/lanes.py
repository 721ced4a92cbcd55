"""Arithmetic on rows of `LANES` floats as single SIMD vectors, for numba kernels.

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
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.vector = _VECTOR if dtype == types.float32 else ir.VectorType(ir.DoubleType(), LANES)
        super().__init__(name=f"Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.vector)


# Loading, storing and `add_scaled` also work in float64; the rest is for float32 alone.
_lanes = _Lanes(types.float32)


def _is_table(matrix: Any, dtypes: tuple[Any, ...] = (types.float32, types.float64)) -> bool:
    return bool(matrix.ndim == 2 and matrix.layout == "C" and matrix.dtype in dtypes)


def _row_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    start = builder.mul(arguments[1], arguments[1].type(LANES))
    return builder.bitcast(
        builder.gep(data, [start]), _Lanes(signature.args[0].dtype).vector.as_pointer()
    )


@intrinsic
def load(_typing: Any, matrix: Any, row: Any) -> Any:
    """`matrix[row]` of a C-ordered matrix with `LANES` columns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, arguments), align=4)

    return (_Lanes(matrix.dtype)(matrix, types.intp), generate) if _is_table(matrix) else None


@intrinsic
def store(_typing: Any, matrix: Any, row: Any, vector: Any) -> Any:
    """`matrix[row] = vector`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return (
        (types.void(matrix, types.intp, _Lanes(matrix.dtype)), generate)
        if _is_table(matrix)
        else None
    )


@intrinsic
def prefetch(_typing: Any, matrix: Any, row: Any) -> Any:
    """Start to bring `matrix[row]` into the cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole, bytes_at = ir.IntType(32), ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [bytes_at, whole, whole, whole])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [bytes_at], kind)
        start = builder.bitcast(_row_address(context, builder, signature, arguments), bytes_at)
        for line in range(0, 4 * LANES, 64):
            # To be read, kept in the nearest cache, and data rather than code.
            builder.call(hint, [builder.gep(start, [whole(line)]), whole(0), whole(3), whole(1)])
        return context.get_dummy_value()

    return (types.void(matrix, types.intp), generate) if _is_table(matrix) else None


@intrinsic
def add_scaled(_typing: Any, total: Any, factor: Any, vector: Any) -> Any:
    """`total + factor · vector`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        whole = ir.IntType(32)
        first = builder.insert_element(total.vector(None), arguments[1], whole(0))
        spread = builder.shuffle_vector(first, first, ir.VectorType(whole, LANES)(None))
        product = builder.fmul(spread, arguments[2], flags=["contract"])
        return builder.fadd(arguments[0], product, flags=["contract"])

    return total(total, total.dtype, total), generate


@intrinsic
def divide(_typing: Any, above: Any, below: Any) -> Any:
    """`above / below`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fdiv(*arguments)

    return _lanes(_lanes, _lanes), generate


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
def nonzero(_typing: Any, vector: Any) -> Any:
    """Whether any lane is not zero."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        differs = builder.fcmp_ordered("!=", arguments[0], _VECTOR(None))
        bits = builder.bitcast(differs, ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_lanes), generate


# Three rounds of shuffles transpose eight rows of eight. Each is one instruction with AVX:
# how far apart the paired rows are, and what each of the two takes from the pair.
_SHUFFLES = (
    (1, [0, 8, 2, 10, 4, 12, 6, 14], [1, 9, 3, 11, 5, 13, 7, 15]),
    (2, [0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]),
    (4, [0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]),
)


@intrinsic
def transpose_eight(_typing: Any, tile: Any, out: Any, row: Any, column: Any) -> Any:
    """`out[column : column + 8, row : row + 8] = tile[row : row + 8, column : column + 8].T`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        eight, mask = ir.VectorType(ir.FloatType(), 8), ir.VectorType(ir.IntType(32), 8)

        def addresses(which: int, down: Any, across: Any) -> list[Any]:
            data = context.make_array(signature.args[which])(
                context, builder, arguments[which]
            ).data
            corner = builder.gep(data, [builder.add(builder.mul(down, down.type(LANES)), across)])
            starts = (builder.gep(corner, [down.type(line * LANES)]) for line in range(8))
            return [builder.bitcast(start, eight.as_pointer()) for start in starts]

        lines = [builder.load(at, align=4) for at in addresses(0, arguments[2], arguments[3])]
        for apart, *picks in _SHUFFLES:
            lines = [
                builder.shuffle_vector(
                    lines[line & ~apart], lines[line | apart], mask(picks[bool(line & apart)])
                )
                for line in range(8)
            ]
        for line, at in zip(lines, addresses(1, arguments[3], arguments[2]), strict=True):
            builder.store(line, at, align=4)
        return context.get_dummy_value()

    fits = all(_is_table(table, (types.float32,)) for table in (tile, out))
    return (types.void(tile, out, types.intp, types.intp), generate) if fits else None


@intrinsic
def lowest_bit(_typing: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.int64), generate
