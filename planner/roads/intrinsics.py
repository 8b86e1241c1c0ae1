"""What Numba lacks for a fast kernel: sixteen float32 lanes in vector registers, and an atomic counter.

LLVM vectorises a loop, but will not keep a tile of a matrix in registers across one. With lanes
a kernel does that itself. LLVM maps it onto whatever the processor has: SSE, AVX or NEON.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(32), WIDTH)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    matrix_type = signature.args[0]
    matrix = context.make_array(matrix_type)(context, builder, arguments[0])
    first = cgutils.get_item_pointer(context, builder, matrix_type, matrix, arguments[1:3])
    return builder.bitcast(first, _VECTOR.as_pointer())


@intrinsic
def load(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """`matrix[row, column : column + WIDTH]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _Lanes()(matrix, types.intp, types.intp), emit


@intrinsic
def store(_: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`matrix[row, column : column + WIDTH] = lanes`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(matrix, types.intp, types.intp, lanes), emit


@intrinsic
def relax(_: Any, best: Any, to_pivot: Any, from_pivot: Any) -> Any:
    """`minimum(best, to_pivot + from_pivot)`, where `to_pivot` is a scalar. Nothing may be negative."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        known, scalar, onward = arguments
        in_first_lane = builder.insert_element(_VECTOR(ir.Undefined), scalar, ir.IntType(32)(0))
        in_all_lanes = builder.shuffle_vector(in_first_lane, in_first_lane, _BITS(None))
        via_pivot = builder.fadd(in_all_lanes, onward)
        # Floats from zero up order as their bits do. Comparing bits leaves the float units to the additions.
        a, b = builder.bitcast(known, _BITS), builder.bitcast(via_pivot, _BITS)
        return builder.bitcast(builder.select(builder.icmp_signed("<", a, b), a, b), _VECTOR)

    return best(best, types.float32, from_pivot), emit


@intrinsic
def fetch_add(_: Any, counters: Any, index: Any, amount: Any) -> Any:
    """Add to `counters[index]` atomically, and return what it was."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(counters)(context, builder, arguments[0])
        return builder.atomic_rmw("add", builder.gep(array.data, [arguments[1]]), arguments[2], "seq_cst")

    return types.int64(counters, types.intp, types.int64), emit
