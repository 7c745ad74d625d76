"""The official MCP client, steered by a test: a JSON line in, a JSON line out.

The first line says how to connect. Each later one is a method of the client with its arguments.
"""

import json
import os
import sys
from typing import Any

import anyio
import httpx2
from mcp import Client, MCPError, StdioServerParameters
from mcp.client import session, stdio
from mcp.client.streamable_http import streamable_http_client

# A busy machine takes longer to start or stop a JVM than the client waits. It would fall back to an older revision of
# the protocol, or kill the server.
session.DISCOVER_TIMEOUT_SECONDS = 240.0
stdio.PROCESS_TERMINATION_TIMEOUT = 240.0


async def next_order() -> Any:  # noqa: ANN401
    return json.loads(await anyio.to_thread.run_sync(sys.stdin.readline) or "null")


def connect(how: dict[str, Any]) -> Client:
    if "command" in how:
        program, *arguments = how["command"]
        return Client(StdioServerParameters(command=program, args=arguments, env=dict(os.environ)), mode=how["mode"])
    http = httpx2.AsyncClient(headers={"Authorization": "Bearer " + how["token"]}, timeout=300, trust_env=False)
    return Client(streamable_http_client(how["url"], http_client=http), mode=how["mode"])


async def carry_out(client: Client, method: str, arguments: list[Any]) -> dict[str, Any]:
    steps: list[str | None] = []

    async def note(progress: float, total: float | None, message: str | None) -> None:
        steps.append(message)

    options = {"progress_callback": note} if method == "call_tool" else {}
    try:
        result = await getattr(client, method)(*arguments, **options)
    except MCPError as refusal:
        return {"error": refusal.error.model_dump(mode="json")}
    return {**result.model_dump(mode="json", by_alias=True), "progress": steps}


async def main() -> None:
    async with connect(await next_order()) as client:
        print(json.dumps({"revision": client.protocol_version}), flush=True)
        while order := await next_order():
            print(json.dumps(await carry_out(client, order[0], order[1:])), flush=True)


anyio.run(main)
