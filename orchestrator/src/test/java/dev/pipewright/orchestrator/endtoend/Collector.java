package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.pipewright.orchestrator.service.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Stands in for an OpenTelemetry collector: takes OTLP over HTTP, and reads the protobuf by its field numbers. */
final class Collector implements AutoCloseable {
    static final String KEY = "the-collectors-key";

    record Span(String service, String trace, String id, String parent, String name, String incident) {}

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final List<Span> spans = new CopyOnWriteArrayList<>();

    Collector() throws IOException {
        server.createContext("/v1/traces", exchange -> {
            byte[] body = exchange.getRequestBody().readAllBytes();
            boolean allowed = KEY.equals(exchange.getRequestHeaders().getFirst("x-key"));
            if (allowed) {
                fields(body, 1).forEach(this::readResource);
            }
            exchange.sendResponseHeaders(allowed ? 200 : 401, -1);
            exchange.close();
        });
        server.start();
    }

    String url() {
        return "http://" + Ports.LOOPBACK + ":" + server.getAddress().getPort();
    }

    List<Span> spansOf(String trace) {
        return spans.stream().filter(span -> span.trace().equals(trace)).toList();
    }

    private void readResource(byte[] resourceSpans) {
        String service = attribute(fields(field(resourceSpans, 1), 1), "service.name");
        HexFormat hex = HexFormat.of();
        fields(resourceSpans, 2).stream()
                .flatMap(scope -> fields(scope, 2).stream())
                .forEach(span -> spans.add(new Span(
                        service,
                        hex.formatHex(field(span, 1)),
                        hex.formatHex(field(span, 2)),
                        hex.formatHex(field(span, 4)),
                        new String(field(span, 5), UTF_8),
                        attribute(fields(span, 9), "pipewright.incident"))));
    }

    private static String attribute(List<byte[]> pairs, String key) {
        return pairs.stream()
                .filter(pair -> new String(field(pair, 1), UTF_8).equals(key))
                .map(pair -> new String(field(field(pair, 2), 1), UTF_8))
                .findFirst()
                .orElse("");
    }

    private static byte[] field(byte[] message, int number) {
        return fields(message, number).stream().findFirst().orElse(new byte[0]);
    }

    private static List<byte[]> fields(byte[] message, int number) {
        List<byte[]> found = new ArrayList<>();
        ByteBuffer in = ByteBuffer.wrap(message);
        while (in.hasRemaining()) {
            int tag = varint(in);
            switch (tag & 7) {
                case 0 -> varint(in);
                case 1 -> in.getLong();
                case 5 -> in.getInt();
                default -> {
                    byte[] value = new byte[varint(in)];
                    in.get(value);
                    if (tag >> 3 == number) {
                        found.add(value);
                    }
                }
            }
        }
        return found;
    }

    private static int varint(ByteBuffer in) {
        byte low = in.get();
        return low >= 0 ? low : (low & 0x7f) | varint(in) << 7;
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
