"""The inner steps of Viterbi and of the forward algorithm, for eight states at once.

`max_product` and `sum_product` are the plain NumPy. Inside a kernel, each is replaced by the same
loop in vector instructions: numba alone would take one state at a time, which is twice as slow.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from .._base.compiling import kernel
from .._base.numerics import Floats

LANES = 8  # LLVM splits the vectors on processors that have fewer


def max_product(before: Floats, wide: Floats, best: Floats, source: NDArray[np.int64]) -> None:
    """Write the best log score of a transition into each state, and its backpointer.

    ``before`` is (N,), ``wide`` comes from `padded`, and the outputs are as long as its rows.
    """
    scores = before[:, None] + wide
    best[:], source[:] = scores.max(axis=0), scores.argmax(axis=0)


def sum_product(before: Floats, wide: Floats, total: Floats) -> None:
    """Write the probability of each state one transition later: a sum in place of the maximum."""
    total[:] = before @ wide


@kernel
def padded(log_trans: Floats) -> Floats:
    """Copy (N, N) transitions, with forbidden columns added up to a multiple of `LANES`."""
    N = len(log_trans)
    wide = np.full((N, -(-N // LANES) * LANES), -np.inf)
    for i in range(N):
        for j in range(N):
            wide[i, j] = log_trans[i, j]
    return wide


@overload(sum_product)
def _compiled_sum(before, wide, total):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    return lambda before, wide, total: _in_vectors(before, wide, total, None)


@overload(max_product)
def _compiled_max(before, wide, best, source):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    return lambda before, wide, best, source: _in_vectors(before, wide, best, source)


@intrinsic
def _in_vectors(_context: Any, before: Any, wide: Any, best: Any, source: Any) -> Any:
    return types.void(before, wide, best, source), _write_loop


def _write_loop(context: Any, code: Any, signature: Any, arguments: Any) -> None:
    """Write `max_product` in LLVM's instructions, or `sum_product` if there is no ``source``."""
    summing = signature.args[3] == types.none
    before, wide, best, *source = (
        context.make_array(kind)(context, code, value)
        for kind, value in zip(signature.args[: 4 - summing], arguments, strict=False)
    )
    floats, ints = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)

    def lanes(array: Any, start: Any, kind: Any) -> Any:
        return code.bitcast(code.gep(array.data, [start]), kind.as_pointer())

    def repeated(value: Any, kind: Any) -> Any:
        first = code.insert_element(kind(None), value, ir.IntType(32)(0))
        return code.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    rows, width = cgutils.unpack_tuple(code, wide.shape)
    top, winner = cgutils.alloca_once(code, floats), cgutils.alloca_once(code, ints)
    with cgutils.for_range_slice(code, width.type(0), width, width.type(LANES)) as (j, _):
        code.store(floats([0.0 if summing else -np.inf] * LANES), top)
        code.store(ints(None), winner)
        with cgutils.for_range(code, rows) as loop:
            i = loop.index
            step = code.load(lanes(wide, code.add(code.mul(i, width), j), floats), align=8)
            start = repeated(code.load(code.gep(before.data, [i])), floats)
            if summing:
                code.store(code.fadd(code.load(top), code.fmul(start, step)), top)
            else:
                score = code.fadd(start, step)
                better = code.fcmp_ordered(">", score, code.load(top))
                code.store(code.select(better, score, code.load(top)), top)
                code.store(code.select(better, repeated(i, ints), code.load(winner)), winner)
        code.store(code.load(top), lanes(best, j, floats), align=8)
        if not summing:
            code.store(code.load(winner), lanes(source[0], j, ints), align=8)
