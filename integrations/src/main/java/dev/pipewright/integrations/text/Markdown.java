package dev.pipewright.integrations.text;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.errors.Secrets;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Builds Markdown in which text from events, data and code stays text. */
public final class Markdown {
    // An underscore inside a word is no markup, and names are full of them.
    private static final Pattern MARKUP =
            Pattern.compile("[\\\\`*\\[\\]<>|~#&@!]|(?<![\\p{L}\\p{N}])_|_(?![\\p{L}\\p{N}])|^[-+=/]");

    private final StringBuilder out = new StringBuilder();

    /** Secrets go first, since a backslash inside one would hide the rest of it from a later search. */
    public static String escape(String text) {
        return MARKUP.matcher(Words.oneLine(Secrets.redact(text)))
                .replaceAll("\\\\$0")
                .replaceFirst("^(\\d+)([.)] )", "$1\\\\$2");
    }

    public Markdown heading(int level, String text) {
        return block("#".repeat(level) + " " + escape(text));
    }

    public Markdown paragraph(String text) {
        return block(escape(text));
    }

    public Markdown strong(String text) {
        return block("**" + escape(text) + "**");
    }

    public Markdown bullets(Collection<String> items) {
        return block(items.stream().map(item -> "- " + escape(item)).collect(joining("\n")));
    }

    /** A heading and its bullets, or nothing when there are none. */
    public Markdown section(String title, Collection<String> items) {
        return items.isEmpty() ? this : heading(2, title).bullets(items);
    }

    public Markdown table(List<String> header, List<List<String>> rows) {
        Stream<String> head = Stream.of(row(header), "|" + "---|".repeat(header.size()));
        return block(Stream.concat(head, rows.stream().map(Markdown::row)).collect(joining("\n")));
    }

    public Markdown code(String language, String text) {
        String fence = "```";
        while (text.contains(fence)) {
            fence += "`";
        }
        return block(fence + language + "\n"
                + text.replace("\r", "").replace("\0", "").stripTrailing() + "\n" + fence);
    }

    private static String row(List<String> cells) {
        return cells.stream().map(Markdown::escape).collect(joining(" | ", "| ", " |"));
    }

    private Markdown block(String markdown) {
        if (!markdown.isEmpty()) {
            out.append(out.isEmpty() ? "" : "\n").append(markdown).append('\n');
        }
        return this;
    }

    @Override
    public String toString() {
        return out.toString();
    }
}
