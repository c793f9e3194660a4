"""Keep Ctrl-C and progress alive during a long call into compiled code."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")


def awaited(step: Callable[[], T], stage: str, progress: Callable[[str], None]) -> T:
    """Run a step in another thread. After Ctrl-C it is left to end there, unheeded."""
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(step())
        except BaseException as error:
            outcome.set_exception(error)

    progress(stage)
    threading.Thread(target=work, name="bicrest", daemon=True).start()
    while not wait([outcome], 0.1).done:
        progress(stage)
    return outcome.result()
