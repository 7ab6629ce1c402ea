"""Runs a function in a second process, which is killed when its time is up.

Neither SymPy nor z3 can be interrupted reliably from within. The process is kept between calls, since starting it
takes about a second. It is a plain subprocess: multiprocessing would run the user's script a second time.
"""

import atexit
import contextlib
import faulthandler
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

T = TypeVar("T")

_START = "import sys; sys.path[:] = sys.argv[1:]; from derivations.engine.timelimit import _serve; _serve()"
_GRACE = 5.0


class _Worker:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"SYMPY_CACHE_SIZE": "20000", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | os.environ,
        )
        self._ready = False

    def alive(self) -> bool:
        return self.owner == os.getpid() and self._process.poll() is None

    def ask(self, request: bytes, seconds: float) -> tuple[bool, Any]:
        process, expired = self._process, threading.Event()
        assert process.stdin and process.stdout

        def expire() -> None:
            expired.set()
            process.kill()

        timer = threading.Timer(seconds, expire)
        try:
            self._ready = self._ready or pickle.load(process.stdout)
            timer.start()
            process.stdin.write(request)
            process.stdin.flush()
            reply = pickle.load(process.stdout)
        except BaseException as error:
            self.stop()
            if not isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                raise
            if expired.is_set():
                raise TimeoutError(f"No answer within {seconds:g} seconds.") from None
            raise RuntimeError(f"The checker's process ended with code {process.returncode}.") from None
        finally:
            timer.cancel()
        if expired.is_set():
            self.stop()
        return pickle.loads(reply)

    def stop(self) -> None:
        if self.owner == os.getpid():
            self._process.kill()
            self._process.wait()
            for pipe in (self._process.stdin, self._process.stdout):
                with contextlib.suppress(OSError):
                    assert pipe
                    pipe.close()


_workers: dict[int, _Worker] = {}
_locks: dict[int, threading.Lock] = {}


def call(function: Callable[..., T], *arguments: Any, seconds: float, lane: int = 0) -> T:
    """function(*arguments), or TimeoutError. The function must be importable, and its arguments picklable.

    Each lane has its own process, so that threads can work side by side.
    """
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds <= 1e6:
        raise ValueError(f"The time limit must be a positive number of seconds, up to a million, not {seconds!r}.")
    request = pickle.dumps((seconds, pickle.dumps((function, arguments))))
    with _locks.setdefault(lane, threading.Lock()):
        if lane not in _workers or not _workers[lane].alive():
            _workers[lane] = _Worker()
        succeeded, result = _workers[lane].ask(request, seconds)
    if not succeeded:
        raise result
    return result


def release(lane: int) -> None:
    """Gives back the memory of a lane's process. The next call starts another."""
    with _locks.setdefault(lane, threading.Lock()):
        if worker := _workers.pop(lane, None):
            worker.stop()


@atexit.register
def _stop() -> None:
    for worker in list(_workers.values()):
        worker.stop()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C the caller stops this process.
    requests, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    import_module("derivations.engine.checking")
    gc.set_threshold(100_000)  # Formulas are many and have no cycles, so frequent collections only cost time.
    reply: Any = True
    with open(os.devnull, "w") as nowhere, contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            pickle.dump(reply, replies)
            replies.flush()
            seconds, request = pickle.load(requests)
            # Should the caller die first, this watchdog still ends a calculation that never returns.
            faulthandler.dump_traceback_later(seconds + _GRACE, exit=True, file=nowhere)
            try:
                function, arguments = pickle.loads(request)
                reply = pickle.dumps((True, function(*arguments)))
            except Exception as error:
                reply = pickle.dumps((False, error))
            faulthandler.cancel_dump_traceback_later()
