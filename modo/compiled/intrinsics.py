"""Two steps that numba cannot compile from Python: each as Python, and as machine instructions."""

from collections.abc import Callable
from functools import cache
from typing import Any

from modo.core.arrays import Floats

Formula = Callable[[Floats, Floats, Floats], None]  # (x, values to fill, parameters)

UNCOMPILED_FORMULAS: dict[int, Formula] = {}  # by a stand-in address, under NUMBA_DISABLE_JIT


def call_formula(address: int, x: Floats, values: Floats, parameters: Floats) -> None:
    """Call the formula at this address. A kernel that does so compiles once for all problems."""
    UNCOMPILED_FORMULAS[address](x, values, parameters)


def trailing_zeros(bits: int) -> int:
    """The place of the lowest bit that is set."""
    return (int(bits) & -int(bits)).bit_length() - 1


@cache
def register_with_numba() -> None:
    from llvmlite import ir
    from numba import types
    from numba.extending import lower_builtin, type_callable

    @type_callable(call_formula)
    def type_of_call(context: Any) -> Any:
        return lambda address, x, values, parameters: types.void

    @lower_builtin(call_formula, types.Integer, types.Array, types.Array, types.Array)
    def emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, *arrays = arguments
        kind = ir.FunctionType(context.get_value_type(types.void), [a.type for a in arrays])
        builder.call(builder.inttoptr(address, kind.as_pointer()), arrays)
        return context.get_dummy_value()

    @type_callable(trailing_zeros)
    def type_of_count(context: Any) -> Any:
        return lambda bits: bits

    @lower_builtin(trailing_zeros, types.Integer)
    def emit_count(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero_is_undefined = ir.Constant(ir.IntType(1), 0)
        return builder.cttz(arguments[0], zero_is_undefined)
