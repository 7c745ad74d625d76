package dev.pipewright.orchestrator.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.integrations.mcp.Connection;
import io.modelcontextprotocol.modern.JsonRpc;
import io.modelcontextprotocol.modern.McpStdio;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.util.HashSet;
import java.util.Set;

/** Holds back the end of the input until its requests are answered. The SDK would drop them, and a script that pipes some in would get nothing. */
final class OpenRequests {
    private final Set<Object> ids = new HashSet<>();

    InputStream watch(InputStream in) {
        Reader lines = new BufferedReader(new InputStreamReader(in, UTF_8));
        return new InputStream() {
            private InputStream line = InputStream.nullInputStream();

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                return advance() ? line.read(buffer, offset, length) : -1;
            }

            @Override
            public int read() throws IOException {
                return advance() ? line.read() : -1;
            }

            private boolean advance() throws IOException {
                if (line.available() == 0) {
                    String next = McpStdio.readLine(lines, McpStdio.DEFAULT_INPUT_MAX_SIZE);
                    if (next == null) {
                        awaitAnswers();
                        return false;
                    }
                    note(next, true);
                    line = new ByteArrayInputStream((next + "\n").getBytes(UTF_8));
                }
                return true;
            }
        };
    }

    /** The SDK writes each message in one piece. */
    OutputStream watch(OutputStream target) {
        return new FilterOutputStream(target) {
            @Override
            public void write(byte[] message, int offset, int length) throws IOException {
                try {
                    out.write(message, offset, length);
                    out.flush();
                } finally {
                    note(new String(message, offset, length, UTF_8), false);
                }
            }
        };
    }

    private synchronized void note(String line, boolean incoming) {
        JsonRpc.JSONRPCMessage message;
        try {
            message = JsonRpc.deserializeMessage(Connection.JSON, line);
        } catch (IOException | IllegalArgumentException reportedByTheSdk) {
            return;
        }
        if (message instanceof JsonRpc.JSONRPCRequest request) {
            ids.add(McpStdio.idKey(request.id()));
        } else if (message instanceof JsonRpc.JSONRPCResponse response && !incoming) {
            ids.remove(McpStdio.idKey(response.id()));
        } else if (message instanceof JsonRpc.JSONRPCNotification notice
                && notice.method().equals("notifications/cancelled")) {
            ids.remove(McpStdio.idKey(Handshake.fields(notice.params()).get("requestId")));
        }
        notifyAll();
    }

    private synchronized void awaitAnswers() {
        try {
            while (!ids.isEmpty()) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
