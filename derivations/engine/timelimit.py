"""Runs a function in a second process, which is killed when its time is up or it takes too much memory.

Neither SymPy nor z3 can be interrupted reliably from within. The process is kept between calls, since starting it
takes about a second. It is a plain subprocess: multiprocessing would run the user's script a second time.
"""

import atexit
import contextlib
import faulthandler
import gc
import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

T = TypeVar("T")

MAX_MEMORY = 1_500_000_000
"""The bytes that one process may hold."""
PAUSE = 0.1
"""No wait lasts longer, because on Windows Ctrl-C does not interrupt one."""

in_process = sys.platform == "emscripten"
"""Whether a call runs right here, without a limit. A browser has no processes, and there the page ends its worker."""

_START = "import sys; sys.path[:] = sys.argv[1:]; from derivations.engine.timelimit import _serve; _serve()"
_GRACE = 5.0


class WorkerError(RuntimeError):
    """The process died, or what it had to say could not be carried over."""


STOPS = (TimeoutError, MemoryError, RecursionError, WorkerError)
"""What `call` raises when the work could not be finished. Each has a sentence as its message."""


def call(function: Callable[..., T], *arguments: Any, seconds: float, lane: int = 0) -> T:
    """function(*arguments), its error, or one of `STOPS`. It must be importable, and its arguments picklable.

    If the function called `settle` before it failed or was stopped, the latest settled value is returned instead.
    Each lane has its own process, so that threads can work side by side.
    """
    require_seconds(seconds)
    if in_process:
        return _here(function, arguments)
    request = pickle.dumps((function, arguments))
    with _turn(lane):
        if lane not in _workers or not _workers[lane].alive():
            _workers[lane] = _Worker()
        return _workers[lane].ask(request, seconds)


def _here(function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    try:
        return function(*arguments)
    except MemoryError:
        raise MemoryError("The calculation needs more memory than there is.") from None
    except RecursionError:
        raise RecursionError("The calculation is nested too deeply.") from None


def require_seconds(seconds: float) -> None:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds <= 1e6:
        raise ValueError(f"The time limit must be a positive number of seconds, up to a million, not {seconds!r}.")


def reason(stop: Exception) -> str:
    """A sentence on why a call gave no answer."""
    return str(stop) if isinstance(stop, STOPS) else f"The checker failed on this claim: {stop!r}"


def settle(value: Any) -> None:
    """Hands over a provisional result, which stands if the call goes wrong. Outside a worker it does nothing."""
    if _replies:
        _send(_replies, "settled", pickle.dumps(value))


def release(lane: int) -> None:
    """Gives back the memory of a lane's process. The next call starts another."""
    with _turn(lane):
        if worker := _workers.pop(lane, None):
            worker.stop()


def _send(pipe: IO[bytes], *message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _listen(pipe: IO[bytes], inbox: SimpleQueue[Any], at_end: Callable[[], None]) -> threading.Thread:
    def listen() -> None:
        with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(pipe))
        at_end()

    thread = threading.Thread(target=listen, daemon=True)
    thread.start()
    return thread


# The caller's side


class _Worker:
    def __init__(self) -> None:
        self._owner, self._pid = os.getpid(), 0
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
            env={"SYMPY_CACHE_SIZE": "20000", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | os.environ,
        )
        assert self._process.stdout
        self._inbox: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._listener = _listen(self._process.stdout, self._inbox, lambda: self._inbox.put(("ended", None)))
        self._held = 0

    def alive(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def ask(self, request: bytes, seconds: float) -> Any:
        settled = None
        try:
            self._pid = self._pid or self._next(math.inf, seconds)[1]
            deadline = time.monotonic() + seconds
            with contextlib.suppress(OSError):  # If the process has died, the inbox says so.
                assert self._process.stdin
                _send(self._process.stdin, seconds, request)
            while (reply := self._next(deadline, seconds))[0] == "settled":
                settled = reply[1]
        except BaseException as stop:
            self.stop()
            if settled is None or not isinstance(stop, STOPS):
                raise
            return _unpacked(settled)
        if self._held > MAX_MEMORY / 2:  # What this call left behind must not count against the next.
            self.stop()
        try:
            if reply[0] == "raised":
                raise _rebuilt(reply[1])
            return _unpacked(reply[1])
        except Exception:
            if settled is None:
                raise
            return _unpacked(settled)

    def _next(self, deadline: float, seconds: float) -> tuple[str, Any]:
        while (left := deadline - time.monotonic()) > 0:
            try:
                message = self._inbox.get(timeout=min(left, PAUSE))
            except Empty:
                self._weigh()
                continue
            if message[0] == "ended":
                raise WorkerError("The program is ending." if _exiting.is_set() else self._last_words())
            return message
        raise TimeoutError(f"No answer within {seconds:g} seconds.")

    def _weigh(self) -> None:
        """Measured from outside, since neither Windows nor macOS enforces a limit that a process sets itself."""
        import psutil

        with contextlib.suppress(psutil.Error):
            self._held = psutil.Process(self._pid).memory_info().rss if self._pid else 0
        if self._held > MAX_MEMORY:
            raise MemoryError(f"No answer within {MAX_MEMORY / 1e9:g} GB of memory.")

    def _last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        code = self._process.returncode or 0
        self._stderr.seek(max(0, self._stderr.seek(0, os.SEEK_END) - 1000))
        said = self._stderr.read().decode(errors="replace").strip().splitlines()
        how = f"by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"with code {code}"
        return f"The checker's process ended {how}." + (f" It said: {said[-1]}" if said else "")

    def stop(self) -> None:
        if self._owner == os.getpid():
            self._process.kill()
            self._process.wait()
            for file in (self._process.stdin, self._stderr):
                with contextlib.suppress(OSError):
                    assert file
                    file.close()
            self._listener.join(1)


_workers: dict[int, _Worker] = {}
_locks: dict[int, threading.Lock] = {}
_exiting = threading.Event()


@contextlib.contextmanager
def _turn(lane: int) -> Iterator[None]:
    lock = _locks.setdefault(lane, threading.Lock())
    while not lock.acquire(timeout=PAUSE):
        pass
    try:
        if _exiting.is_set():
            raise WorkerError("The program is ending.")
        yield
    finally:
        lock.release()


@atexit.register
def _stop() -> None:
    _exiting.set()
    for worker in list(_workers.values()):
        worker.stop()


def _unpacked(result: bytes) -> Any:
    try:
        return pickle.loads(result)
    except Exception as error:
        raise WorkerError(f"The checker's answer could not be received. {_described(error)}") from None


def _rebuilt(chain: list[tuple[str, bytes]]) -> Exception:
    """An error with its causes. One that does not arrive as it left gives way to its description."""
    (description, pickled), *causes = chain
    error: Exception = WorkerError(f"The checker failed. {description}")
    with contextlib.suppress(Exception):
        if isinstance(found := pickle.loads(pickled), Exception) and _described(found) == description:
            error = found
    if causes:
        error.__cause__ = _rebuilt(causes)
    return error


def _described(error: BaseException) -> str:
    with contextlib.suppress(Exception):
        return f"{type(error).__name__}: {error}".removesuffix(": ")
    return type(error).__name__


# The worker's side

_replies: IO[bytes] | None = None


def _serve() -> None:
    global _replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C the caller stops this process.
    # The pipes move aside, so that nothing that a library reads or prints can disturb them.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    inbox: SimpleQueue[tuple[float, bytes]] = SimpleQueue()
    _listen(requests, inbox, lambda: os._exit(0))  # However the caller ends, this process follows.
    import_module("derivations.engine.checking")
    gc.freeze()
    gc.set_threshold(500_000)  # Formulas are many and have no cycles, so frequent collections only cost time.
    _send(_replies, "ready", os.getpid())
    while True:
        seconds, request = inbox.get()
        # Should the caller die during a calculation that lets no other thread run, this watchdog still ends it.
        faulthandler.dump_traceback_later(seconds + _GRACE, exit=True, file=nowhere)
        _send(_replies, *_answer(request))
        faulthandler.cancel_dump_traceback_later()


def _answer(request: bytes) -> tuple[str, Any]:
    try:
        function, arguments = pickle.loads(request)
        result = _here(function, arguments)
        try:
            return "returned", pickle.dumps(result)
        except Exception as error:
            raise WorkerError(f"The checker's answer could not be sent. {_described(error)}") from None
    except BaseException as error:
        # These are about the input, and anything else is about the code.
        if not isinstance(error, ValueError | MemoryError | RecursionError):
            place = traceback.extract_tb(error.__traceback__)[-1]
            error.add_note(f"Raised in the checker's process by {place.name}, {place.filename}:{place.lineno}.")
        return "raised", _packed(error)


def _packed(error: BaseException | None) -> list[tuple[str, bytes]]:
    chain: list[tuple[str, bytes]] = []
    while error is not None and len(chain) < 10:
        pickled = b""
        with contextlib.suppress(Exception):
            pickled = pickle.dumps(error)
        chain.append((_described(error), pickled))
        error = error.__cause__
    return chain
