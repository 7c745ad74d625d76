"""Forks a process for each job, so that nothing a script does in Python outlasts it, and relays its messages.

A line on standard input or output is a job's name, a space and JSON. A name alone ends the job, or says that it has
ended. The end of standard input, which also comes when Pipewright is killed, ends every job.
"""

import contextlib
import os
import select
import shutil
import signal
import socket
import sys
import traceback

import pipewright_jobs

JOBS: dict[int, tuple[bytes, int]] = {}


def start(name: bytes) -> int:
    """This process has one thread and no connection to Spark, so it is safe to fork."""
    ours, theirs = (end.detach() for end in socket.socketpair())
    child = os.fork()
    if child == 0:
        try:
            os.setpgid(0, 0)
            for inherited in [ours, *JOBS]:
                os.close(inherited)
            for stream in (0, 1):
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            os.mkdir(name)
            os.chdir(name)
            pipewright_jobs.work(socket.socket(fileno=theirs).makefile("rw", encoding="utf-8"))
        except BaseException:
            traceback.print_exc()
        finally:
            os.killpg(0, signal.SIGKILL) if os.getpgrp() == os.getpid() else os._exit(1)
    os.close(theirs)
    JOBS[ours] = (name, child)
    return ours


def preload() -> None:
    """While Spark starts. Imported once here, these cost a job nothing."""
    while len(sys.argv) > 1:
        with contextlib.suppress(Exception):
            __import__(sys.argv.pop())


def end(job: int) -> None:
    name, child = JOBS.pop(job)
    os.close(job)
    for kill in (os.killpg, os.kill):
        with contextlib.suppress(OSError):
            kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    shutil.rmtree(name, ignore_errors=True)
    with contextlib.suppress(OSError):
        write(1, name)


def write(stream: int, line: bytes) -> None:
    rest = line + b"\n"
    while rest:
        rest = rest[os.write(stream, rest) :]


def deliver(line: bytes) -> None:
    """A job's first message has a plus before the name."""
    name, _, message = line.partition(b" ")
    for job in [start(name[1:])] if name.startswith(b"+") else [job for job in JOBS if JOBS[job][0] == name]:
        with contextlib.suppress(OSError):
            write(job, message) if message else end(job)
    preload()


def serve() -> None:
    unread: dict[int, bytes] = {}
    while True:
        stream = select.select([0, *JOBS], [], [])[0][0]
        more = b""
        with contextlib.suppress(OSError):
            more = os.read(stream, 65536)
        if not more and stream == 0:
            return
        if not more:
            end(stream)
        *lines, unread[stream] = (unread.get(stream, b"") + more).split(b"\n")
        for line in lines:
            deliver(line) if stream == 0 else write(1, JOBS[stream][0] + b" " + line)
        unread = {stream: rest for stream, rest in unread.items() if stream == 0 or stream in JOBS}


if __name__ == "__main__":
    try:
        serve()
    finally:
        for left in list(JOBS):
            end(left)
