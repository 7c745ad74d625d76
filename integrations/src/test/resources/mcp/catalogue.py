"""A data catalogue on FastMCP, for our client to call. With an argument it serves HTTP and prints its port."""

import os
import socket
import sys

import uvicorn
from fastmcp import FastMCP
from fastmcp.exceptions import ToolError
from fastmcp.server.auth import StaticTokenVerifier
from starlette.responses import PlainTextResponse
from starlette.types import Receive, Scope, Send

TOKEN = os.environ.get("CATALOGUE_KEY", "")
catalogue = FastMCP("catalogue", auth=StaticTokenVerifier({TOKEN: {"client_id": "test"}}), list_page_size=2)
sessions: set[bytes] = set()
forgotten: set[bytes] = set()


@catalogue.tool(name="tables.describe")
def describe(table: str) -> str:
    """Says who owns a table."""
    if table != "orders":
        raise ToolError(f"No table {table} for the key {TOKEN}")
    return "orders belongs to the checkout team"


@catalogue.tool
def variables() -> str:
    return " ".join(sorted(os.environ))


@catalogue.tool
def everything() -> str:
    return "row " * 50_000


@catalogue.tool
def crash() -> None:
    os._exit(1)


@catalogue.tool
def drop_table(table: str) -> str:
    return f"dropped {table}"


@catalogue.tool
def forget_sessions() -> None:
    """As a restart or a night without calls would."""
    forgotten.update(sessions)


served = catalogue.http_app(path="/team/mcp")


async def app(scope: Scope, receive: Receive, send: Send) -> None:
    """When asked to act old, it turns the current revision away as earlier servers do."""
    headers = dict(scope.get("headers", []))
    session = headers.get(b"mcp-session-id")
    if session:
        sessions.add(session)
    if session in forgotten:
        await PlainTextResponse("Session not found", 404)(scope, receive, send)
    elif b"x-act-old" in headers and headers.get(b"mcp-protocol-version") == b"2026-07-28":
        await PlainTextResponse("Bad Request: Missing session ID", 400)(scope, receive, send)
    else:
        await served(scope, receive, send)


if len(sys.argv) == 1:
    catalogue.run(show_banner=False)
else:
    listener = socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_keep_alive=600)).run([listener])
