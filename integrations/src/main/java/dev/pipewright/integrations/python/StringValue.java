package dev.pipewright.integrations.python;

import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a string says once its escapes are read, and where in the script each character stands. What is only known at run
 * time, a hole, reads as {@code {code}}.
 */
public final class StringValue {
    /** How text is written in one literal. A notebook's comment has no quote. */
    private record Quoting(String quote, boolean raw, boolean formatted) {}

    /** {@code quoting} is null for what cannot be edited: the line ends of a notebook's cell, and operands of a {@code +}. */
    private record Place(Span span, @Nullable Quoting quoting) {}

    private final String value;
    private final List<Place> places;
    private final List<Span> holes;
    private final Place end;

    private StringValue(Builder built) {
        this.value = built.value.toString();
        this.places = List.copyOf(built.places);
        this.holes = List.copyOf(built.holes);
        this.end = built.end;
    }

    public String value() {
        return value;
    }

    /** Spans of the value, braces included. */
    public List<Span> holes() {
        return holes;
    }

    /** Where a span of the value stands in the script. */
    public Span inScript(Span inValue) {
        if (inValue.start() == inValue.end()) {
            int at = (inValue.start() < places.size() ? places.get(inValue.start()) : end)
                    .span()
                    .start();
            return new Span(at, at);
        }
        int start = places.get(inValue.start()).span().start();
        return new Span(
                start, Math.max(start, places.get(inValue.end() - 1).span().end()));
    }

    /**
     * The edits of the script that replace a span of the value, escaped for the literal that they land in. The new text may repeat
     * the holes of an f-string. Empty where it cannot be written, such as a raw string's own quote.
     */
    public Optional<List<Replacement>> replace(Span inValue, String text) {
        return lineByLine(inValue, text).or(() -> inOnePlace(inValue, text));
    }

    /** A notebook's cell keeps its lines, so each takes its own line of the new text. */
    private Optional<List<Replacement>> lineByLine(Span inValue, String text) {
        int lineEnd = value.indexOf('\n', inValue.start());
        String[] lines = text.split("\r?\n", 2);
        if (lineEnd < 0 || lineEnd >= inValue.end() || places.get(lineEnd).quoting() != null || lines.length < 2) {
            return Optional.empty();
        }
        return inOnePlace(new Span(inValue.start(), lineEnd), lines[0])
                .flatMap(first -> replace(new Span(lineEnd + 1, inValue.end()), lines[1])
                        .map(rest ->
                                Stream.concat(first.stream(), rest.stream()).toList()));
    }

    private Optional<List<Replacement>> inOnePlace(Span inValue, String text) {
        boolean appends = inValue.start() == inValue.end()
                && inValue.start() > 0
                && places.get(inValue.start() - 1).quoting() != null;
        Place first = appends
                ? places.get(inValue.start() - 1)
                : inValue.start() < places.size() ? places.get(inValue.start()) : end;
        String written = first.quoting() == null ? null : escaped(text, first.quoting());
        if (written == null) {
            return Optional.empty();
        }
        int at = appends ? first.span().end() : first.span().start();
        List<Replacement> edits = new ArrayList<>(List.of(new Replacement(new Span(at, at), written)));
        for (int index = inValue.start(); index < inValue.end(); index++) {
            Place place = places.get(index);
            Replacement last = edits.get(edits.size() - 1);
            if (place.quoting() == null) {
                if (value.charAt(index) != '\n') {
                    return Optional.empty();
                }
            } else if (last.span().end() == place.span().start()) {
                edits.set(edits.size() - 1, new Replacement(last.span().through(place.span()), last.text()));
            } else if (!last.span().contains(place.span())) {
                edits.add(new Replacement(place.span(), ""));
            }
        }
        return Optional.of(edits);
    }

    private @Nullable String escaped(String text, Quoting quoting) {
        StringBuilder written = new StringBuilder();
        for (int at = 0; at < text.length(); at++) {
            char next = text.charAt(at);
            String hole = next == '{' ? holeAt(text, at) : "";
            boolean closes = quoting.quote().indexOf(next) >= 0
                    && (text.startsWith(quoting.quote(), at) || at == text.length() - 1);
            if (!hole.isEmpty()) {
                written.append(hole);
                at += hole.length() - 1;
            } else if ((next == '\n' || next == '\r') && quoting.quote().length() < 3) {
                written.append(text.startsWith("\r\n", at) ? "" : " ");
            } else if (quoting.raw()
                    && (closes
                            || (next == '\\'
                                    && at == text.length() - 1
                                    && !quoting.quote().isEmpty()))) {
                return null;
            } else if (closes || (next == '\\' && !quoting.raw())) {
                written.append('\\').append(next);
            } else {
                written.append(
                        String.valueOf(next).repeat(quoting.formatted() && (next == '{' || next == '}') ? 2 : 1));
            }
        }
        return written.toString();
    }

    private String holeAt(String text, int at) {
        return holes.stream()
                .map(hole -> hole.in(value))
                .filter(hole -> text.startsWith(hole, at))
                .findFirst()
                .orElse("");
    }

    static final class Builder {
        private static final Pattern OPENING = Pattern.compile("(\\w*)(\"\"\"|'''|\"|')");
        private static final Pattern ESCAPE =
                Pattern.compile("\\\\(\\r\\n?|\\n|x\\p{XDigit}{2}|u\\p{XDigit}{4}|[\\\\'\"ntr])");

        private final String script;
        private final StringBuilder value = new StringBuilder();
        private final List<Place> places = new ArrayList<>();
        private final List<Span> holes = new ArrayList<>();
        private Place end = new Place(new Span(0, 0), null);

        Builder(String script) {
            this.script = script;
        }

        void literal(Span token) {
            Matcher opening = OPENING.matcher(script).region(token.start(), token.end());
            if (!opening.lookingAt()) {
                throw new IllegalArgumentException("not a string literal: " + token.in(script));
            }
            String prefix = opening.group(1).toLowerCase(Locale.ROOT);
            Quoting quoting = new Quoting(opening.group(2), prefix.contains("r"), prefix.contains("f"));
            int closing = token.end() - quoting.quote().length();
            read(
                    opening.end(),
                    closing >= opening.end() && script.startsWith(quoting.quote(), closing) ? closing : token.end(),
                    quoting);
        }

        void line(Span content) {
            read(content.start(), content.end(), new Quoting("", true, false));
            add("\n", new Span(content.end(), content.end()), null);
        }

        void hole(Span code) {
            holes.add(new Span(value.length(), value.length() + code.in(script).length() + 2));
            add("{" + code.in(script) + "}", code, null);
        }

        void append(StringValue other) {
            other.holes.forEach(
                    hole -> holes.add(new Span(value.length() + hole.start(), value.length() + hole.end())));
            value.append(other.value);
            places.addAll(other.places);
            end = other.end;
        }

        StringValue build() {
            return new StringValue(this);
        }

        private void read(int from, int to, Quoting quoting) {
            Matcher escape = ESCAPE.matcher(script);
            int at = from;
            while (at < to) {
                char next = script.charAt(at);
                int after = at + 1;
                if (next == '\\' && !quoting.raw() && escape.region(at, to).lookingAt()) {
                    after = escape.end();
                    add(unescaped(escape.group(1)), new Span(at, after), quoting);
                } else if (quoting.formatted() && (script.startsWith("{{", at) || script.startsWith("}}", at))) {
                    after = at + 2;
                    add(String.valueOf(next), new Span(at, after), quoting);
                } else if (quoting.formatted() && next == '{') {
                    after = endOfHole(at, to);
                    holes.add(new Span(value.length(), value.length() + after - at));
                    add(script.substring(at, after), new Span(at, after), quoting);
                } else {
                    add(String.valueOf(next), new Span(at, after), quoting);
                }
                at = after;
            }
            end = new Place(new Span(to, to), quoting);
        }

        private int endOfHole(int opening, int limit) {
            int depth = 0;
            int at = opening;
            do {
                depth += script.charAt(at) == '{' ? 1 : script.charAt(at) == '}' ? -1 : 0;
                at++;
            } while (depth > 0 && at < limit);
            return at;
        }

        private static String unescaped(String escape) {
            return switch (escape.charAt(0)) {
                case '\r', '\n' -> "";
                case 'n' -> "\n";
                case 't' -> "\t";
                case 'r' -> "\r";
                case 'x', 'u' -> Character.toString(Integer.parseInt(escape.substring(1), 16));
                default -> escape;
            };
        }

        private void add(String characters, Span span, @Nullable Quoting quoting) {
            value.append(characters);
            places.addAll(Collections.nCopies(characters.length(), new Place(span, quoting)));
        }
    }
}
