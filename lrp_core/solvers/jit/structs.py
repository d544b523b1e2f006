"""A group of arrays and numbers that kernels take as one pointer.

Numba passes a named tuple by value, seven words and more for each array, through every call. With
our dozens of arrays that made compiling three times slower, and each call from Python too. A
bundle writes its fields' addresses into one block when it is made, and kernels read them there.
"""

import struct
from functools import cache
from typing import Any, ClassVar, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_WORD = ir.IntType(64)


def numba_type(hint: Any) -> Any:
    """Of a number, an annotated array, a bundle, or a tuple of these."""
    if hasattr(hint, "struct_type"):
        return hint.struct_type
    if hasattr(hint, "_fields"):
        return types.BaseTuple.from_types(list(field_types(hint).values()), hint)
    if getattr(hint, "__origin__", None) is tuple:
        return types.BaseTuple.from_types([numba_type(part) for part in hint.__args__])
    return _SCALARS.get(hint) or hint.__metadata__[0]


def field_types(annotated: Any) -> dict[str, Any]:
    """Of a class's fields, or a function's arguments."""
    hints = get_type_hints(annotated, include_extras=True)
    return {
        name: numba_type(hint)
        for name, hint in hints.items()
        if name not in ("return", "struct_type")
    }


class StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields, self.offsets, words = fields, dict[str, int](), 0
        for field, kind in fields.items():
            self.offsets[field] = words
            words += 1 + getattr(kind, "ndim", 0)  # an array has its address, then its shape
        super().__init__(name)


class Struct:
    """The base of a frozen dataclass."""

    struct_type: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        cls.struct_type = StructType(f"{cls.__module__}.{cls.__name__}", field_types(cls))

    def __post_init__(self) -> None:
        words = []
        for field, kind in self.struct_type.fields.items():
            value = getattr(self, field)
            if isinstance(kind, types.Array):
                if (value.dtype, value.ndim) != (
                    _dtype(kind.dtype.name),
                    kind.ndim,
                ) or not value.flags.c_contiguous:
                    raise TypeError(f"{type(self).__name__}.{field} must be an {kind}.")
                words += [value.ctypes.data, *value.shape]
            elif isinstance(kind, StructType):
                words.append(value._address)
            else:
                words.append(_bits(value) if kind == numba.float64 else int(value))
        block = np.array(words, dtype=np.int64)
        self.__dict__.update(_block=block, _address=block.ctypes.data)

    def __reduce__(self) -> Any:
        """A copy must not keep the addresses of the original."""
        return type(self), tuple(getattr(self, field) for field in self.struct_type.fields)


@cache
def _dtype(name: str) -> np.dtype[Any]:
    return np.dtype(name)


def _bits(number: float) -> int:
    return int(struct.unpack("q", struct.pack("d", number))[0])


@typeof_impl.register(Struct)
def _type_of_struct(value: Struct, _: Any) -> StructType:
    return value.struct_type


@register_model(StructType)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(StructType)
def _unbox(kind: StructType, value: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(value, "_address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, field: str) -> Any:
        return kind.fields.get(field)


@lower_getattr_generic(StructType)
def _read_field(context: Any, builder: Any, kind: StructType, block: Any, field: str) -> Any:
    def word(at: int) -> Any:
        value = builder.load(builder.gep(block, [_WORD(kind.offsets[field] + at)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so it leaves loops
        return value

    held = kind.fields[field]
    if isinstance(held, StructType):
        return builder.inttoptr(word(0), _WORD.as_pointer())
    if held == numba.boolean:
        return builder.trunc(word(0), cgutils.bool_t)
    if not isinstance(held, types.Array):
        return builder.bitcast(word(0), context.get_value_type(held))
    item = context.get_data_type(held.dtype)
    shape, strides = (
        [word(1 + axis) for axis in range(held.ndim)],
        [_WORD(context.get_abi_sizeof(item))],
    )
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array, data = (
        context.make_array(held)(context, builder),
        builder.inttoptr(word(0), item.as_pointer()),
    )
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()
