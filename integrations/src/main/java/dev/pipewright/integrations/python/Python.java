package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A Python script as tokens, statements and expressions, all with spans. Any text will do; none of it is run. */
public final class Python {
    private static final int LONGEST_ALIASING = 20;

    private final String text;
    private final List<PythonToken> tokens;
    private final List<Statement> statements;
    private final List<Statement> unpacked;
    private final List<Expression> expressions = new ArrayList<>();
    private final IdentityHashMap<Expression, Expression> parents = new IdentityHashMap<>();
    private final Map<String, List<Statement>> assignments = new HashMap<>();
    private final List<Call> calls;
    private final List<Helper> helpers;

    private Python(String text) {
        this.text = text;
        this.tokens = PythonTokens.of(text);
        this.statements = List.copyOf(new PythonParser(text, tokens).statements());
        this.unpacked = statements.stream().flatMap(this::unpack).toList();
        for (Statement statement : unpacked) {
            assignments
                    .computeIfAbsent(statement.target(), target -> new ArrayList<>())
                    .add(statement);
        }
        for (Statement statement : statements) {
            statement.expressions().stream().flatMap(Expression::walk).forEach(expressions::add);
        }
        expressions.forEach(parent -> parent.parts().forEach(part -> parents.put(part, parent)));
        this.calls = all(Call.class)
                .sorted(Comparator.comparingInt(call -> call.nameSpan().start()))
                .toList();
        this.helpers = Helper.in(text, statements, calls);
    }

    public static Python of(String text) {
        return new Python(text);
    }

    public String text() {
        return text;
    }

    /** With the comments. */
    public List<PythonToken> tokens() {
        return tokens;
    }

    /** Those inside blocks too, in the order of the text. */
    public List<Statement> statements() {
        return statements;
    }

    /** The same, with {@code a, b = x, y} as one assignment for each name. */
    public List<Statement> unpacked() {
        return unpacked;
    }

    private Stream<Statement> unpack(Statement statement) {
        List<Expression> parts = statement.expressions();
        int half = parts.size() / 2;
        boolean pairs = statement.keyword().isEmpty()
                && statement.target().isEmpty()
                && half > 1
                && parts.size() == 2 * half
                && parts.stream().limit(half).allMatch(Name.class::isInstance)
                && text.substring(
                                parts.get(half - 1).span().end(),
                                parts.get(half).span().start())
                        .strip()
                        .equals("=");
        return pairs
                ? IntStream.range(0, half)
                        .mapToObj(at -> new Statement(
                                statement.span(),
                                "",
                                source(parts.get(at)),
                                List.of(parts.get(half + at)),
                                statement.indent()))
                : Stream.of(statement);
    }

    /** In the order in which their names are written, which for a chain is the order in which they run. */
    public List<Call> calls() {
        return calls;
    }

    public <T extends Expression> Stream<T> all(Class<T> kind) {
        return expressions.stream().filter(kind::isInstance).map(kind::cast);
    }

    public @Nullable Expression parent(Expression part) {
        return parents.get(part);
    }

    public Statement statementOf(Expression part) {
        Statement sought = new Statement(part.span(), "", "", List.of(), "");
        int index = Collections.binarySearch(
                statements, sought, Comparator.comparingInt(each -> each.span().start()));
        return statements.get(index >= 0 ? index : -index - 2);
    }

    /** The innermost function that holds a span. */
    public Optional<Helper> helperAround(Span span) {
        return helpers.stream().filter(helper -> helper.span().contains(span)).reduce((outer, inner) -> inner);
    }

    /** The script's own function that is called. */
    public Optional<Helper> helperOf(Call call) {
        return helpers.stream()
                .filter(helper -> helper.calls().stream().anyMatch(call::is))
                .reduce((earlier, later) -> later);
    }

    /** The last assignment to a variable above its use, and in its scope. */
    public Optional<Statement> assignmentOf(Name use) {
        List<Statement> all = assignments.getOrDefault(use.id(), List.of());
        int first = takerOf(use).map(helper -> helper.span().start()).orElse(0);
        for (int index = all.size() - 1; index >= 0; index--) {
            Span span = all.get(index).span();
            if (span.start() >= first
                    && span.end() <= use.span().start()
                    && helperAround(span)
                            .map(helper -> helper.span().contains(use.span()))
                            .orElse(true)) {
                return Optional.of(all.get(index));
            }
        }
        return Optional.empty();
    }

    /** What the calls of a function pass for one of its parameters; nothing for another name. */
    public List<Expression> argumentsFor(Name use) {
        return takerOf(use).map(helper -> helper.argumentsFor(use.id())).orElse(List.of());
    }

    /** The function that has a name as its parameter. */
    private Optional<Helper> takerOf(Name use) {
        return helpers.stream()
                .filter(helper -> helper.span().contains(use.span())
                        && helper.parameters().contains(use.id()))
                .reduce((outer, inner) -> inner);
    }

    /** Looks through parentheses, variables, and the parameters of a function that is called once. */
    public Expression resolve(Expression expression) {
        Expression value = expression.bare();
        for (int step = 0; step < LONGEST_ALIASING && value instanceof Name name; step++) {
            Expression assigned = assignmentOf(name)
                    .map(Statement::value)
                    .or(() -> takerOf(name)
                            .filter(helper -> helper.calls().size() == 1)
                            .flatMap(helper ->
                                    helper.argumentsFor(name.id()).stream().findFirst()))
                    .orElse(null);
            if (assigned == null) {
                break;
            }
            value = assigned.bare();
        }
        return value;
    }

    /** The value of a string without holes, written here or in a variable. */
    public Optional<String> string(Expression expression) {
        return resolve(expression) instanceof Literal literal
                        && literal.string().holes().isEmpty()
                ? Optional.of(literal.string().value())
                : Optional.empty();
    }

    public String source(Expression expression) {
        return expression.span().in(text);
    }

    public String lineEnd() {
        return text.contains("\r\n") ? "\r\n" : text.contains("\r") ? "\r" : "\n";
    }

    /** The edit that puts a line of code above a statement, at its indentation. */
    public Replacement lineBefore(Statement statement, String code) {
        int start = statement.span().start();
        return new Replacement(new Span(start, start), code + lineEnd() + statement.indent());
    }

    /** The edit that puts a line of code below a statement and the comment that ends its line. */
    public Replacement lineAfter(Statement statement, String code) {
        int end = statement.span().end();
        while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
            end++;
        }
        return new Replacement(new Span(end, end), lineEnd() + statement.indent() + code);
    }

    /** The space at the start of the line that holds an offset. */
    public static String indentAt(String text, int offset) {
        int start = offset;
        while (start > 0 && text.charAt(start - 1) != '\n' && text.charAt(start - 1) != '\r') {
            start--;
        }
        int end = start;
        while (end < offset && (text.charAt(end) == ' ' || text.charAt(end) == '\t')) {
            end++;
        }
        return text.substring(start, end);
    }
}
