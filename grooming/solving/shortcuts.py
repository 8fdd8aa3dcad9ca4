"""What makes kernels quicker to compile and to run, by way of numba's private names.

Importing this fails if one of them is gone, and `compiler` then keeps to the public interface.
"""

import hashlib
import operator
from collections.abc import Callable
from copy import copy
from typing import Any

import numba
from numba.core import cgutils
from numba.core.compiler import Compiler
from numba.core.cpu import CPUTargetOptions
from numba.core.dispatcher import Dispatcher
from numba.core.imputils import lower_builtin, lower_getattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, models, register_model

# Without reference counts and wrappers, calls between kernels are cheap to make and to compile.
ENTRY_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
_INNER_OPTIONS = {**ENTRY_OPTIONS, "no_cpython_wrapper": True, "no_rewrites": True}

# These would otherwise be missed only in the middle of compiling.
_NEEDED = (
    *(getattr(CPUTargetOptions, option) for option in _INNER_OPTIONS),
    Dispatcher.get_call_template,
    numba.types.unliteral,
    cgutils.gep_inbounds,
    cgutils.alloca_once_value,
    cgutils.voidptr_t,
    cgutils.ir,
)


class _LinkOnly(Compiler):  # type: ignore[misc]
    """Leaves optimising to the entry point. Numba would repeat it at each level of calls."""

    def __init__(self, typing: Any, target: Any, _library: Any, *rest: Any) -> None:
        library = target.codegen().create_library("kernel")
        library._optimize_final_module = lambda: None
        # Nor is machine code made here. Numba still wants a built-in function to know the kernel by.
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        target = copy(target)
        target.get_executable = lambda *_: [].copy
        super().__init__(typing, target, library, *rest)


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function for other kernels, once for every width of whole number and every literal."""
    dispatcher = numba.njit(pipeline_class=_LinkOnly, **_INNER_OPTIONS, **options)(function)
    specialise = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        kinds = map(numba.types.unliteral, arguments)
        return specialise([numba.int64 if isinstance(k, numba.types.Integer) else k for k in kinds], keywords)

    dispatcher.get_call_template = widened
    return dispatcher


class _Reference(numba.types.Type):  # type: ignore[misc]
    def __init__(self, target: Any, *, tables: bool = False) -> None:
        self.target, self.tables = target, tables
        super().__init__(f"reference({target}, {tables})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        """A short name for the linker. Spelt out, it would fill most of the compiler's text."""
        return _short_name(self), ()


class _Table(numba.types.Type):  # type: ignore[misc]
    """The address of a contiguous array that is indexed only by whole numbers from 0."""

    def __init__(self, array: Any) -> None:
        self.array = array
        super().__init__(f"table({array})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        """As for a reference."""
        return _short_name(self), ()


def _short_name(kind: Any) -> str:
    return "T" + hashlib.sha256(kind.name.encode()).hexdigest()[:12]


class _ReferenceFields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, field: str) -> Any:
        kind = reference.target[reference.target.fields.index(field)]
        return _Table(kind) if reference.tables and isinstance(kind, numba.types.Array) else kind


class _TableFields(AttributeTemplate):  # type: ignore[misc]
    key = _Table

    def generic_resolve(self, table: _Table, field: str) -> Any:
        return self.context.resolve_getattr(table.array, field)


def _typed(function: Callable[..., Any], signature: Callable[..., Any]) -> None:
    """Let a function take a table first, with the `signature` that the arguments' types give."""

    def generic(_self: Any, arguments: Any, _keywords: Any) -> Any:
        return signature(*arguments) if arguments and isinstance(arguments[0], _Table) else None

    infer_global(function)(type("OnTable", (AbstractTemplate,), {"generic": generic}))


def _index_of(table: _Table) -> Any:
    return numba.intp if table.array.ndim == 1 else numba.types.UniTuple(numba.intp, 2)


def _part(context: Any, builder: Any, table: _Table, address: Any, *place: int) -> Any:
    """Load a member of the array. It never changes, so the load may be moved out of loops."""
    pointer = builder.bitcast(address, context.get_value_type(table.array).as_pointer())
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, *place))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _item(context: Any, builder: Any, table: _Table, address: Any, index: Any) -> Any:
    member = context.data_model_manager[table.array].get_field_position
    if table.array.ndim == 2:
        row, column = cgutils.unpack_tuple(builder, index)
        index = builder.add(
            builder.mul(row, _part(context, builder, table, address, member("shape"), 1)), column
        )
    return builder.gep(_part(context, builder, table, address, member("data")), [index], inbounds=True)


def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = signature.args[0]
    return context.unpack_value(builder, table.array.dtype, _item(context, builder, table, *arguments))


def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, item = signature.args[0], _item(context, builder, signature.args[0], *arguments[:2])
    value = context.cast(builder, arguments[2], signature.args[2], table.array.dtype)
    context.pack_value(builder, table.array.dtype, value, item)
    return context.get_dummy_value()


def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    shape = context.data_model_manager[signature.args[0].array].get_field_position("shape")
    return _part(context, builder, signature.args[0], arguments[0], shape, 0)


def _load_member(context: Any, builder: Any, table: _Table, address: Any, field: str) -> Any:
    array = _part(context, builder, table, address)
    return context.get_getattr(table.array, field)(context, builder, table.array, array, field)


def _load_field(context: Any, builder: Any, reference: _Reference, address: Any, field: str) -> Any:
    pointer = builder.bitcast(address, context.get_value_type(reference.target).as_pointer())
    place = reference.target.fields.index(field)
    pointer = cgutils.gep_inbounds(builder, pointer, 0, place)
    if reference.tables and isinstance(reference.target[place], numba.types.Array):
        return builder.bitcast(pointer, cgutils.voidptr_t)
    return builder.load(pointer)


def _by_reference(_context: Any, target: Any) -> Any:
    def take_address(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, *arguments), cgutils.voidptr_t)

    return _Reference(target)(target), take_address


def _tables_by_reference(_context: Any, target: Any) -> Any:
    def take_address(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(cgutils.alloca_once_value(builder, *arguments), cgutils.voidptr_t)
        # No instruction, but a barrier: loads that are marked as never changing must follow the stores.
        same = cgutils.ir.FunctionType(cgutils.voidptr_t, [cgutils.voidptr_t])
        return builder.asm(same, "", "=r,0,~{memory}", [address], side_effect=True)

    return _Reference(target, tables=True)(target), take_address


register_model(_Table)(models.OpaqueModel)
infer_getattr(_TableFields)
lower_getattr_generic(_Table)(_load_member)
_typed(operator.getitem, lambda table, _: table.array.dtype(table, _index_of(table)))
_typed(operator.setitem, lambda table, _, value: numba.none(table, _index_of(table), value))
_typed(len, lambda table: numba.intp(table))
lower_builtin(operator.getitem, _Table, numba.types.Any)(_get_item)
lower_builtin(operator.setitem, _Table, numba.types.Any, numba.types.Any)(_set_item)
lower_builtin(len, _Table)(_length)

register_model(_Reference)(models.OpaqueModel)
infer_getattr(_ReferenceFields)
lower_getattr_generic(_Reference)(_load_field)

by_reference = intrinsic(_by_reference)
tables_by_reference = intrinsic(_tables_by_reference)
