"""How kernels are compiled, and where the results are kept."""

import hashlib
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])
logger = logging.getLogger(__name__)


@cache
def cache_folder(package: Path) -> Path:
    """A folder that changes with any source in the package.

    Numba's own cache misses an edit to a callee in another file.
    """
    sources = b"".join(path.read_bytes() for path in [Path(__file__), *sorted(package.rglob("*.py"))])
    root = os.environ.get("RELIEF_CACHE_DIR") or platformdirs.user_cache_dir("relief-planner")
    return Path(root) / f"{package.name}-{hashlib.sha256(sources).hexdigest()[:16]}"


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
    package = Path(__file__).parent / function.__module__.split(".")[1]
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
            logger.info("Compiling the planning core. This is done once, and takes up to a minute.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
