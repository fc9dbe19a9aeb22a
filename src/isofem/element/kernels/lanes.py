"""A number type for Numba that holds one value for each of eight elements.

A kernel written for single numbers then forms eight elements at once, and each of its operations
is one vector instruction. This module is plumbing: it tells the compiler what the type means.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ...compiling import inline_in_kernels

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class Lanes(types.Type):
    """The type, as Numba knows it."""


LANES = Lanes("Lanes")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A single number stands for that number in every lane."""
    if kind == LANES:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(VECTOR(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _define(function: Any, instruction: Callable[..., Any], operands: int) -> None:
    """Make a Python operator mean an instruction, whenever one of its operands has lanes."""

    def result(*kinds: Any) -> Any:
        return LANES if LANES in kinds else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return instruction(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    if operands == 1:
        type_callable(function)(lambda _: lambda a: result(a))
        lower_builtin(function, Lanes)(lower)
    else:
        type_callable(function)(lambda _: lambda a, b: result(a, b))
        for kinds in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
            lower_builtin(function, *kinds)(lower)


FUSE = ("contract",)
for _add in (operator.add, operator.iadd):
    _define(_add, lambda builder, a, b: builder.fadd(a, b, flags=FUSE), 2)
for _subtract in (operator.sub, operator.isub):
    _define(_subtract, lambda builder, a, b: builder.fsub(a, b, flags=FUSE), 2)
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=FUSE), 2)
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b), 2)
_define(operator.neg, lambda builder, a: builder.fneg(a), 1)
_define(
    abs,
    lambda builder, a: builder.select(
        builder.fcmp_ordered("<", a, VECTOR(None)), builder.fneg(a), a
    ),
    1,
)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Where ``array[index]`` begins; the array and the index are the first two arguments."""
    kind, index_kind = signature.args[:2]
    parts = zip(cgutils.unpack_tuple(builder, values[1]), index_kind, strict=True)
    index = [context.cast(builder, *part, types.intp) for part in parts]
    index += [context.get_constant(types.intp, 0)] * (kind.ndim - len(index))
    array = context.make_array(kind)(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, kind, array, index)


@intrinsic
def get(_: Any, array: Any, index: Any) -> Any:
    """``array[index]`` as lanes, which run along the array's last axis."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        return builder.load(builder.bitcast(address, VECTOR.as_pointer()), align=8)

    return LANES(array, index), lower


@intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """``array[index] = value``."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(
            _address(context, builder, signature, values), VECTOR.as_pointer()
        )
        builder.store(values[2], address, align=8)
        return context.get_dummy_value()

    return types.none(array, index, LANES), lower


@intrinsic
def as_lanes(_: Any, array: Any) -> Any:
    """A view of a workspace without its last axis, so that plain indexing gives lanes.

    The view does not keep the workspace alive, so that must be an argument of the kernel.
    """
    kind = types.Array(LANES, array.ndim - 1, "C")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = context.make_array(array)(context, builder, values[0])
        view = context.make_array(kind)(context, builder)
        context.populate_array(
            view,
            data=builder.bitcast(whole.data, VECTOR.as_pointer()),
            shape=cgutils.unpack_tuple(builder, whole.shape)[:-1],
            strides=cgutils.unpack_tuple(builder, whole.strides)[:-1],
            itemsize=8 * WIDTH,
            meminfo=None,
        )
        return view._getvalue()

    return kind(array), lower


@intrinsic
def everywhere(_: Any, number: Any) -> Any:
    """One number in every lane."""
    return LANES(number), lambda context, builder, _, values: _as_vector(
        context, builder, values[0], number
    )


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching ``array[index]`` into the cache, without waiting for it."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data
        return context.get_dummy_value()

    return types.none(array, index), lower


@inline_in_kernels
def workspace(count: int) -> np.ndarray:
    """An array of ``count`` rows of lanes, each on a cache line of its own."""
    room = np.empty((count + 1) * WIDTH)
    skip = (WIDTH - np.int64(room.ctypes.data) // 8 % WIDTH) % WIDTH
    return room[skip : skip + count * WIDTH].reshape(count, WIDTH)


@inline_in_kernels
def gather(
    coords: tuple[np.ndarray, np.ndarray],
    nodes: int,
    dim: int,
    density: np.ndarray,
    which: np.ndarray,
    start: int,
    X: np.ndarray,
    rho: np.ndarray,
) -> None:
    """Load the coordinates and densities of eight elements. Spare lanes repeat the last one."""
    points, rows = coords
    for lane in range(WIDTH):
        e = np.uint64(which[min(start + lane, len(which) - 1)])
        for i in range(nodes):
            node = np.uint64(rows[e, i] if len(rows) else np.int64(e) * nodes + i)
            for a in range(dim):
                X[np.uint64(dim * i + a), lane] = points[node, a]
        if start == 0 or len(density) > 1:
            for q in range(len(rho)):
                rho[q, lane] = density[e if len(density) > 1 else np.uint64(0), q]


@inline_in_kernels
def hand_over(
    K: np.ndarray,
    margin: np.ndarray,
    which: np.ndarray,
    start: int,
    add: bool,
    out: np.ndarray,
    doubtful: np.ndarray,
) -> None:
    """Give each element its matrix, and mark it unless all its margins of validity are positive."""
    count = min(WIDTH, len(which) - start)
    for lane in range(count):
        valid = True
        for k in range(len(margin)):
            valid &= margin[k, lane] > 0
        doubtful[which[start + lane]] = not valid
    turned = len(K) // WIDTH * WIDTH if count == WIDTH and not add else 0
    for k in range(0, turned, WIDTH):
        _transpose(K, k, out, start)
    for lane in range(count):
        for k in range(turned, len(K)):
            out[start + lane, k] = K[k, lane] + (out[start + lane, k] if add else 0.0)


@inline_in_kernels
def _transpose(K: np.ndarray, k: int, out: np.ndarray, start: int) -> None:
    """Turn eight entries of eight elements into rows. Three perfect shuffles do it."""
    v = (get(K, (k,)), get(K, (k + 1,)), get(K, (k + 2,)), get(K, (k + 3,)))
    w = (get(K, (k + 4,)), get(K, (k + 5,)), get(K, (k + 6,)), get(K, (k + 7,)))
    for _ in range(3):
        v, w = _riffle(v[0], w[0]) + _riffle(v[1], w[1]), _riffle(v[2], w[2]) + _riffle(v[3], w[3])
    for lane in range(4):
        put(out, (start + lane, k), v[lane])
        put(out, (start + lane + 4, k), w[lane])


@intrinsic
def _riffle(_: Any, first: Any, second: Any) -> Any:
    """Take lanes from each in turn, and return the two halves of the result."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        order = [lane + side for lane in range(WIDTH) for side in (0, WIDTH)]
        masks = (
            ir.VectorType(ir.IntType(32), WIDTH)(half) for half in (order[:WIDTH], order[WIDTH:])
        )
        return context.make_tuple(
            builder, signature.return_type, [builder.shuffle_vector(*values, m) for m in masks]
        )

    return types.UniTuple(LANES, 2)(first, second), lower
