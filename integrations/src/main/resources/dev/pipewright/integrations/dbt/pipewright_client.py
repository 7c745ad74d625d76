"""Stands in for one dbt process: the fork server runs the command with our folder, environment and output.

Usage: pipewright_client.py SOCKET DBT ARGUMENT...
Killing this process kills the command. If the server does not take the command, the plain executable runs it.
"""

import marshal
import os
import socket
import sys


def main(address: str, command: list[str]) -> int:
    with socket.socket(socket.AF_UNIX) as server, server.makefile("rb") as answers:
        try:
            server.connect(address)
            socket.send_fds(server, [b"."], [0, 1, 2])
            server.sendall(marshal.dumps((os.getcwd(), dict(os.environ), command)))
            taken = answers.read(1)
        except (OSError, AttributeError):
            taken = b""
        if not taken:
            os.execv(command[0], command)
        status = answers.read(1)
    return status[0] if status else 137


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
