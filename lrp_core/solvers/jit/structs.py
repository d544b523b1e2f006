"""Groups of arrays and numbers that kernels take as one pointer.

Numba's documented ways do not serve here. It passes a named tuple by value, seven words and more
for each array, through every call, which made compiling three times slower. Its `structref` counts
references, which kernels do without. So a struct writes its fields' addresses into one block when
it is made, and kernels read them there, through the low-level extension interface.
"""

import ctypes
import struct
from collections.abc import Callable
from typing import Any, ClassVar, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import types

# Undocumented. The documented `overload_attribute` would compile a function for every field.
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_WORD = ir.IntType(64)
_first_byte = ctypes.c_char.from_buffer


def numba_type(hint: Any) -> Any:
    """Return the Numba type of a number, an annotated array, a struct, or a tuple of these."""
    if hasattr(hint, "_numba_type_"):
        return hint._numba_type_
    if hasattr(hint, "_fields"):
        return types.BaseTuple.from_types(list(field_types(hint).values()), hint)
    if getattr(hint, "__origin__", None) is tuple:
        return types.BaseTuple.from_types([numba_type(part) for part in hint.__args__])
    return _SCALARS.get(hint) or hint.__metadata__[0]


def field_types(annotated: Any) -> dict[str, Any]:
    """Return the Numba types of a class's fields, or of a function's arguments."""
    hints = get_type_hints(annotated, include_extras=True)
    return {
        name: numba_type(hint)
        for name, hint in hints.items()
        if name != "return" and not name.startswith("_")
    }


class StructType(types.Type):
    """The Numba type of one class of struct."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields, self.offsets, words = fields, dict[str, int](), 0
        for field, kind in fields.items():
            self.offsets[field] = words
            words += 1 + getattr(kind, "ndim", 0)  # an array has its address, then its shape
        super().__init__(name)


class Struct:
    """The base of a frozen dataclass that kernels can read."""

    # Undocumented. With the documented `typeof_impl`, each call of a kernel goes through Python for
    # each struct, which makes a small solve a fifth slower.
    _numba_type_: ClassVar[StructType]
    _writers: ClassVar[list[tuple[str, Callable[[Any], tuple[Any, ...]]]]]
    _layout: ClassVar[struct.Struct]

    def __init_subclass__(cls) -> None:
        """Work out the Numba type and the block's layout from the fields' hints."""
        fields = field_types(cls)
        cls._numba_type_ = StructType(f"{cls.__module__}.{cls.__name__}", fields)
        cls._writers = [
            (name, _writer(f"{cls.__name__}.{name}", kind)) for name, kind in fields.items()
        ]
        codes = (
            "d" if kind == numba.float64 else "q" * (1 + getattr(kind, "ndim", 0))
            for kind in fields.values()
        )
        cls._layout = struct.Struct("".join(codes))

    def __post_init__(self) -> None:
        """Write the block that kernels read."""
        words: list[Any] = []
        for name, write in self._writers:
            words += write(getattr(self, name))
        block = bytearray(self._layout.pack(*words))
        self.__dict__.update(_block=block, _address=ctypes.addressof(_first_byte(block)))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name, _ in self._writers}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore the fields. A copy must not keep the addresses of the original."""
        self.__dict__.update(state)
        self.__post_init__()


def _writer(name: str, kind: Any) -> Callable[[Any], tuple[Any, ...]]:
    """Return a function that gives the words of one field."""
    if isinstance(kind, StructType):
        return lambda value: (value._address,)
    if not isinstance(kind, types.Array):
        return lambda value: (float(value) if kind is numba.float64 else int(value),)
    dtype, ndim = np.dtype(kind.dtype.name), kind.ndim

    def words(array: Any) -> tuple[int, ...]:
        flags = array.flags
        if array.dtype != dtype or array.ndim != ndim or not flags.c_contiguous:
            raise TypeError(f"{name} must be an {kind}.")
        if flags.writeable and array.size:  # then there is a way three times as quick
            return ctypes.addressof(_first_byte(array)), *array.shape
        return array.ctypes.data, *array.shape

    return words


@register_model(StructType)
class _Pointer(models.PrimitiveModel):
    """The data model of a struct: a pointer to its block."""

    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(StructType)
def _unbox(kind: StructType, value: Any, c: Any) -> Any:
    """Turn a struct that Python passes into the pointer to its block."""
    address = c.pyapi.object_getattr_string(value, "_address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Fields(AttributeTemplate):
    """The typing of a struct's fields in kernels."""

    key = StructType

    def generic_resolve(self, kind: StructType, field: str) -> Any:
        return kind.fields.get(field)


@lower_getattr_generic(StructType)
def _read_field(context: Any, builder: Any, kind: StructType, block: Any, field: str) -> Any:
    """Emit the code that reads one field from a struct's block."""

    def word(at: int) -> Any:
        value = builder.load(builder.gep(block, [_WORD(kind.offsets[field] + at)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so it leaves loops
        return value

    held = kind.fields[field]
    if isinstance(held, StructType):
        return builder.inttoptr(word(0), _WORD.as_pointer())
    if held == numba.boolean:
        return builder.trunc(word(0), ir.IntType(1))
    if not isinstance(held, types.Array):
        return builder.bitcast(word(0), context.get_value_type(held))
    # Undocumented. This is what `numba.carray` does, which is too slow to compile at every access.
    item = context.get_data_type(held.dtype)
    shape = [word(1 + axis) for axis in range(held.ndim)]
    strides = [_WORD(context.get_abi_sizeof(item))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(held)(context, builder)
    data = builder.inttoptr(word(0), item.as_pointer())
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()
