"""Passing a named tuple of arrays between kernels as one pointer.

Numba passes a tuple by value, seven words for each array. With twenty arrays, that copying would be most of
what a small kernel does, and most of what there is to compile.
"""

from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, overload, register_model

Arrays = TypeVar("Arrays")


def by_reference(arrays: Arrays) -> Arrays:
    """For `inner` kernels. The result is valid until the calling kernel returns."""
    return arrays


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Reference{self.target.instance_class.__name__}", ()


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


@intrinsic
def _on_the_stack(typing_context: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(arrays)(arrays), generate


@overload(by_reference, inline="always")
def _in_a_kernel(arrays: Any) -> Any:
    def in_place(arrays: Any) -> Any:
        return _on_the_stack(arrays)

    return in_place
