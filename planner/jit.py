"""How kernels are compiled, and where the results are kept."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from planner.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
logger = logging.getLogger(__name__)


def kernel(function: Function) -> Function:
    """Compile on first use. A kernel releases the GIL, so the stream and other kernels run beside it."""
    return _compiled(function, nogil=True, _nrt=True)


def inner(function: Function) -> Function:
    """A kernel that only kernels call, and that allocates nothing.

    It does without reference counts, which cost an atomic operation for each array in each call.
    """
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def inlined(function: Function) -> Function:
    """An `inner` kernel so small that passing its arrays would cost more than its work."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)


def _compiled(function: Function, **options: bool) -> Function:
    # Numba's own cache misses an edit to a callee in another file.
    package = function.__module__.split(".")[1]
    host_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder(package))
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = host_setting


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the wait on a first run. Numba sends the event only when its cache misses."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("planner."):
            self.given = True
            logger.info("Compiling the planning core. This is done once, and takes about a minute.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
