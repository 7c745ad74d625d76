package dev.pipewright.agents.pitfalls.sql;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.python.StringValue;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** SQL with the script's constants put in for its {@code {NAME}} fields, so that a fault in one is seen, and mended where it is defined. */
record FilledSql(SqlPlace place, String sql, List<Piece> pieces) {
    private static final Pattern FIELD = Pattern.compile("\\{(\\w+)\\}");
    private static final Pattern AROUND_ONE_STRING = Pattern.compile("([^']*+')((?:[^'\\\\]|\\\\.)*+)('[^']*+)");

    /** @param field in the SQL as it is written */
    record Piece(Span field, Span filled, StringValue constant) {
        boolean holds(Edit edit) {
            return filled.start() <= edit.span().start() && edit.span().end() <= filled.end();
        }

        boolean isChangedBy(Edit edit) {
            return edit.span().start() < filled.end()
                    && filled.start() < edit.span().end();
        }
    }

    static FilledSql of(Python python, SqlPlace place) {
        StringBuilder sql = new StringBuilder();
        List<Piece> pieces = new ArrayList<>();
        int copied = 0;
        for (MatchResult field : FIELD.matcher(place.sql()).results().toList()) {
            Span span = new Span(field.start(), field.end());
            Optional<StringValue> constant = constant(python, place, field.group(1), span);
            if (constant.isPresent()) {
                int start = sql.append(place.sql(), copied, span.start()).length();
                sql.append(constant.get().value());
                pieces.add(new Piece(span, new Span(start, sql.length()), constant.get()));
                copied = span.end();
            }
        }
        return new FilledSql(place, sql + place.sql().substring(copied), pieces);
    }

    /** A variable of an f-string, or an argument of {@code format}. */
    private static Optional<StringValue> constant(Python python, SqlPlace place, String name, Span field) {
        SparkSql embedded = place.embedded();
        Span written = place.inScript(field);
        Stream<Expression> values =
                embedded != null && embedded.string().holes().contains(field)
                        ? Stream.of(new Expression.Name(name, written))
                        : python.calls().stream()
                                .filter(call -> call.name().equals("format")
                                        && call.callee() instanceof Expression.Attribute method
                                        && python.resolve(method.owner()).span().contains(written))
                                .flatMap(call -> call.argument(-1, name).stream());
        return values.map(python::resolve)
                .flatMap(value ->
                        value instanceof Expression.Literal literal ? Stream.of(literal.string()) : Stream.empty())
                .filter(string -> string.holes().isEmpty() && !string.value().isEmpty())
                .findFirst();
    }

    Span inScript(Span inSql) {
        return place.inScript(asWritten(inSql));
    }

    /** Empty for edits that cut across a constant's end, and for those that change none: the SQL as it is written shows these. */
    Optional<List<Edit>> inScript(List<Edit> inSql) {
        List<Edit> split = inSql.stream().flatMap(this::splitAtQuotes).toList();
        List<Piece> changed = pieces.stream()
                .filter(piece -> split.stream().anyMatch(piece::isChangedBy))
                .toList();
        List<Edit> edits = new ArrayList<>();
        for (Edit edit : split) {
            Optional<Piece> holder =
                    changed.stream().filter(piece -> piece.holds(edit)).findFirst();
            Optional<List<Edit>> written = holder.isPresent()
                    ? inConstant(holder.get(), edit)
                    : changed.stream().anyMatch(piece -> piece.isChangedBy(edit))
                            ? Optional.empty()
                            : place.inScript(List.of(new Edit(asWritten(edit.span()), edit.text())));
            if (written.isEmpty()) {
                return Optional.empty();
            }
            edits.addAll(written.get());
        }
        return changed.isEmpty()
                ? Optional.empty()
                : Optional.of(edits.stream().distinct().toList());
    }

    private static Optional<List<Edit>> inConstant(Piece piece, Edit edit) {
        int start = piece.filled().start();
        return piece.constant()
                .replace(new Span(edit.span().start() - start, edit.span().end() - start), edit.text())
                .map(written -> written.stream().map(Edit::of).toList());
    }

    /** A rule rewrites a string together with its quotes, which a constant in {@code '{MASK}'} does not hold. */
    private Stream<Edit> splitAtQuotes(Edit edit) {
        Matcher old = AROUND_ONE_STRING.matcher(edit.span().in(sql));
        Matcher now = AROUND_ONE_STRING.matcher(edit.text());
        if (!old.matches() || !now.matches() || pieces.stream().anyMatch(piece -> piece.holds(edit))) {
            return Stream.of(edit);
        }
        int start = edit.span().start();
        return Stream.of(1, 2, 3)
                .filter(part -> !old.group(part).equals(now.group(part)))
                .map(part -> new Edit(new Span(start + old.start(part), start + old.end(part)), now.group(part)));
    }

    private Span asWritten(Span inSql) {
        return new Span(asWritten(inSql.start(), false), asWritten(inSql.end(), true));
    }

    private int asWritten(int offset, boolean isEnd) {
        int shift = 0;
        for (Piece piece : pieces) {
            if (offset >= piece.filled().end()) {
                shift = piece.field().end() - piece.filled().end();
            } else if (offset > piece.filled().start()) {
                return isEnd ? piece.field().end() : piece.field().start();
            }
        }
        return offset + shift;
    }
}
