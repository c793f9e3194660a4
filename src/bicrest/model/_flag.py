"""A stop signal that kernels can read without the GIL."""

import cython


@cython.cclass
class Flag:
    """Once set, it stays set. A flag also counts as set when its parent is."""

    def __init__(self, parent: "Flag | None" = None) -> None:
        self._up = 0
        self._parent = parent

    def set(self) -> None:
        self._up = 1

    def is_set(self) -> bool:
        return self.up()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def up(self) -> cython.bint:
        return self._up != 0 or (self._parent is not None and self._parent.up())
