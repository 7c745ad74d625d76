package dev.pipewright.orchestrator.web.graph;

import java.util.List;
import java.util.Locale;

/**
 * A node to draw.
 *
 * @param reads the names of the nodes that it reads; names that are not drawn are ignored
 * @param note a word or two under its name, which says what its tone says
 * @param link where it leads; empty for nowhere
 */
public record Vertex(String name, List<String> reads, Tone tone, String note, String link) {
    /** Each has its own colour, outline and sign. */
    public enum Tone {
        PLAIN(""),
        BUSY("▶"),
        GOOD("✓"),
        MENDED("✎"),
        WARNING("▲"),
        BAD("✕");

        private final String sign;

        Tone(String sign) {
            this.sign = sign;
        }

        public String sign() {
            return sign;
        }

        boolean isTrouble() {
            return this == WARNING || this == BAD;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Vertex {
        reads = List.copyOf(reads);
    }

    public Vertex(String name, List<String> reads, Tone tone, String note) {
        this(name, reads, tone, note, "");
    }
}
