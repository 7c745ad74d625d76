"""Imports dbt once, then forks for each command that pipewright_client.py hands over.

Usage: pipewright_server.py SOCKET DBT ADAPTER, in a folder of its own, which it removes when it ends.
Commands run only in forks, so none sees what another did. Standard input is a pipe from Pipewright: when it closes,
however Pipewright ended, the server and its commands end too.
"""

import atexit
import contextlib
import gc
import marshal
import os
import runpy
import select
import shutil
import signal
import socket
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from typing import NoReturn

from pipewright_warmup import warm_up

LIFELINE = 0
IDLE_SECONDS = 300


def run(folder: str, environment: dict[str, str], command: list[str]) -> int:
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    sys.argv = command
    gc.enable()
    try:
        runpy.run_path(command[0], run_name="__main__")
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def work(client: socket.socket) -> NoReturn:
    """Ends as the interpreter would, but without taking apart what the server imported."""
    status = 1
    try:
        os.setsid()
        for number, stream in enumerate(socket.recv_fds(client, 1, 3)[1]):
            os.dup2(stream, number)
            os.close(stream)
        with client, client.makefile("rb") as request:
            folder, environment, command = marshal.load(request)
            client.sendall(b".")
        status = run(folder, environment, command)
    except BaseException:
        traceback.print_exc()
    finally:
        with contextlib.suppress(BaseException):
            atexit._run_exitfuncs()
            gc.collect()
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)


def supervise(client: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    worker = os.fork()
    if worker == 0:
        work(client)
    hang_ups = select.poll()
    hang_ups.register(LIFELINE, select.POLLHUP)
    hang_ups.register(client, select.POLLHUP)
    # The worker is not reaped yet, so its id still names its group.
    while not hang_ups.poll(20) and not os.waitid(os.P_PID, worker, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        pass
    os.kill(worker, signal.SIGKILL)
    with contextlib.suppress(ProcessLookupError):
        os.killpg(worker, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1])
    client.sendall(bytes([status if status >= 0 else 128 - status]))


def installation() -> list[int]:
    """Changes when a package is installed or removed."""
    return [os.stat(folder).st_mtime_ns for folder in sys.path[1:] if os.path.isdir(folder)]


def serve(listener: socket.socket) -> None:
    imported = installation()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    calls = listener.fileno()
    while select.select([LIFELINE, calls], [], [], IDLE_SECONDS)[0] == [calls] and installation() == imported:
        with listener.accept()[0] as client:
            if os.fork() == 0:
                try:
                    listener.close()
                    supervise(client)
                finally:
                    os._exit(0)


def main(address: str, executable: str, adapter: str) -> None:
    folder = Path.cwd()
    # A Ctrl-C meant for Pipewright must not end a supervisor before its worker.
    os.setsid()
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen(64)
            print(flush=True)
            os.dup2(2, 1)
            sys.path[0] = os.path.dirname(os.path.realpath(executable))
            gc.disable()
            warm_up(folder, adapter)
            if threading.active_count() > 1:
                sys.exit("Importing dbt started a thread, which a fork would lose")
            gc.freeze()
            gc.set_threshold(100_000)
            serve(listener)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
