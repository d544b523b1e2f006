"""Compiling a function only as far as the kernels that call it need.

Numba optimises each function together with all that it calls, and emits machine code for that,
and then does it all again for each caller. For functions that Python never calls, this is most of
the compile time, and wasted. Should Numba rename these hooks, compiling is only slower again.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _ForLinking(JITCodeLibrary):
    """A code library that is neither optimised nor emitted, but only linked into others."""

    def _optimize_final_module(self) -> None:
        """The kernel that links it in does that."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        if self._get_module_for_linking() is not self._final_module:
            for function in self._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "available_externally"  # no code is emitted for these
        super()._finalize_final_module()


class LinkOnly(Compiler):
    """A Numba pipeline that compiles a function into such a library."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ForLinking(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
