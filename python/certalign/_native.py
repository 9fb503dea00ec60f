"""One call into the engine."""

import ctypes
import os
import threading
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_ERRORS = (None, ValueError, OSError, MemoryError, RuntimeError)
_POINTER, _TEXT, _SIZE, _OUTCOME = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_size_t, ctypes.c_int
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "begin": (_POINTER,),
    "end": (None, _POINTER),
    "stop": (None, _POINTER),
    "add_points": (_OUTCOME, _POINTER, _POINTER, _SIZE),
    "add_bounds": (_OUTCOME, _POINTER, _POINTER, _SIZE),
    "add_path": (_OUTCOME, _POINTER, _TEXT),
    "add_option": (_OUTCOME, _POINTER, _TEXT, _TEXT),
    "add_factor": (_OUTCOME, _POINTER, _TEXT, _TEXT),
    "run": (_OUTCOME, _POINTER, _TEXT),
    "text": (_TEXT, _POINTER),
    "point_count": (_SIZE, _POINTER),
    "points": (_POINTER, _POINTER),
}


def _load() -> dict[str, Any]:
    library = ctypes.CDLL(str(Path(__file__).with_name("libcertalign_native.so")))
    functions = {}
    for name, (result, *arguments) in _SIGNATURES.items():
        functions[name] = getattr(library, "certalign_" + name)
        functions[name].restype = result
        functions[name].argtypes = arguments
    return functions


_ENGINE = _load()


def _encoded(text: "str | bytes | os.PathLike[str]") -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a null character.")
    return encoded


class Call:
    def __init__(self) -> None:
        # The module's names may be gone when the last call is collected.
        self._end = _ENGINE["end"]
        self._handle = _ENGINE["begin"]()
        if not self._handle:
            raise MemoryError

    def __del__(self) -> None:
        self._end(self._handle)

    def add_points(self, points: Array) -> None:
        self._check(_ENGINE["add_points"](self._handle, points.ctypes.data, len(points)))

    def add_bounds(self, bounds: Array) -> None:
        self._check(_ENGINE["add_bounds"](self._handle, bounds.ctypes.data, len(bounds)))

    def add_path(self, path: "str | bytes | os.PathLike[str]") -> None:
        self._check(_ENGINE["add_path"](self._handle, _encoded(path)))

    def add_option(self, name: str, text: str) -> None:
        self._check(_ENGINE["add_option"](self._handle, _encoded(name), _encoded(text)))

    def add_factor(self, name: str, values: str) -> None:
        self._check(_ENGINE["add_factor"](self._handle, _encoded(name), _encoded(values)))

    def run(self, function: str) -> str:
        """The engine works on a thread of its own, without the GIL, so that this one hears Ctrl-C."""
        outcomes: list[int] = []
        done = threading.Event()

        def work() -> None:
            outcomes.append(_ENGINE["run"](self._handle, function.encode()))
            done.set()

        worker = threading.Thread(target=work, name="certalign")
        try:
            worker.start()
            # A signal may go to one of the engine's threads, and then wakes no one.
            while not done.wait(0.05):
                pass
        finally:
            _ENGINE["stop"](self._handle)
            if worker.is_alive():
                worker.join()
        self._check(outcomes[0])
        return self._text()

    def points(self) -> Array:
        points = np.empty((_ENGINE["point_count"](self._handle), 3))
        ctypes.memmove(points.ctypes.data, _ENGINE["points"](self._handle), points.nbytes)
        return points

    def _text(self) -> str:
        text: bytes = _ENGINE["text"](self._handle)
        return text.decode(errors="replace")

    def _check(self, outcome: int) -> None:
        if error := _ERRORS[outcome]:
            raise error(self._text())
