package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Argument;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Items;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Numeral;
import dev.pipewright.integrations.python.Expression.Other;
import dev.pipewright.integrations.python.Expression.Parenthesized;
import dev.pipewright.integrations.python.Expression.Subscript;
import dev.pipewright.integrations.python.Expression.Unary;
import dev.pipewright.integrations.python.PythonToken.Kind;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads statements by precedence climbing. What it does not understand becomes {@link Other}, and it reads on. */
final class PythonParser {
    private static final int DEEPEST = 200;
    private static final Set<String> BLOCKS =
            Set.of("if", "elif", "else", "for", "while", "with", "try", "except", "finally", "def", "class", "async");
    private static final Set<String> SIMPLE =
            Set.of("import", "from", "return", "raise", "assert", "del", "global", "nonlocal", "pass", "yield");
    private static final List<Set<String>> PRECEDENCE = List.of(
            Set.of("if", "else", ":="),
            Set.of("or"),
            Set.of("and"),
            Set.of("==", "!=", "<", "<=", ">", ">=", "in", "is", "not"),
            Set.of("|"),
            Set.of("^"),
            Set.of("&"),
            Set.of("<<", ">>"),
            Set.of("+", "-"),
            Set.of("*", "/", "//", "%", "@"),
            Set.of("**"));
    private static final int COMPARISON = 3;

    private final String text;
    private final List<PythonToken> tokens;
    private int at;
    private int depth;

    PythonParser(String text, List<PythonToken> tokens) {
        this.text = text;
        this.tokens =
                tokens.stream().filter(token -> token.kind() != Kind.COMMENT).toList();
    }

    List<Statement> statements() {
        List<Statement> statements = new ArrayList<>();
        while (at < tokens.size()) {
            if (next().kind() == Kind.END || next().is(";")) {
                at++;
            } else {
                statements.add(statement());
            }
        }
        return statements;
    }

    private Statement statement() {
        PythonToken first = next();
        boolean opensBlock = BLOCKS.contains(first.text());
        String keyword = opensBlock || SIMPLE.contains(first.text()) ? first.text() : "";
        at += keyword.isEmpty() ? 0 : 1;
        String target = "";
        List<Expression> expressions = new ArrayList<>();
        while (next().kind() != Kind.END && !next().is(";") && !(opensBlock && skip(":"))) {
            if (skip("=") || skip("+=")) {
                if (target.isEmpty()
                        && keyword.isEmpty()
                        && !expressions.isEmpty()
                        && expressions.get(0) instanceof Name name
                        && (expressions.size() == 1
                                || text.startsWith(":", name.span().end()))) {
                    target = name.id();
                    expressions.clear();
                }
            } else if (!skip(",") && !skip(":")) {
                expressions.add(expression(0));
            }
        }
        return new Statement(
                since(first.span()),
                keyword,
                target,
                expressions,
                Python.indentAt(text, first.span().start()));
    }

    private Expression expression(int weakest) {
        if (depth >= DEEPEST) {
            return unknown();
        }
        depth++;
        Expression left = prefixed();
        for (int level = level(); level >= weakest; level = level()) {
            PythonToken operator = tokens.get(at++);
            if (operator.is("not") || operator.is("is")) {
                skip(operator.is("is") ? "not" : "in");
            }
            Span written = since(operator.span());
            Expression right = expression(level + 1);
            left = level == 0
                    ? new Other(List.of(left, right), since(left.span()))
                    : new Binary(left, written.in(text), written, right, since(left.span()));
        }
        depth--;
        return left;
    }

    private int level() {
        int level = PRECEDENCE.size() - 1;
        while (level >= 0 && !PRECEDENCE.get(level).contains(next().text())) {
            level--;
        }
        return level;
    }

    private Expression prefixed() {
        PythonToken first = next();
        if (skip("not") || skip("-") || skip("+") || skip("~") || skip("*") || skip("**")) {
            Expression operand = expression(first.is("not") ? COMPARISON : PRECEDENCE.size() - 1);
            return new Unary(first.text(), operand, since(first.span()));
        }
        if (skip("lambda")) {
            while (next().kind() != Kind.END && !skip(":")) {
                at++;
            }
            return new Other(List.of(expression(0)), since(first.span()));
        }
        Expression value = atom();
        while (true) {
            if (next().is(".") && tokens.get(at + 1).kind() == Kind.NAME) {
                PythonToken name = tokens.get(at + 1);
                at += 2;
                value = new Attribute(value, name.text(), name.span(), since(first.span()));
            } else if (skip("(")) {
                value = new Call(value, arguments(), since(first.span()));
            } else if (skip("[")) {
                List<Expression> index =
                        arguments().stream().map(Argument::value).toList();
                Span inside = new Span(value.span().end(), since(first.span()).end());
                value = new Subscript(
                        value, index.size() == 1 ? index.get(0) : new Other(index, inside), since(first.span()));
            } else {
                return value;
            }
        }
    }

    private Expression atom() {
        PythonToken first = next();
        if (first.kind() == Kind.STRING) {
            StringValue.Builder string = new StringValue.Builder(text);
            while (next().kind() == Kind.STRING) {
                string.literal(tokens.get(at++).span());
            }
            return new Literal(string.build(), since(first.span()));
        }
        if (first.kind() == Kind.NAME || first.kind() == Kind.NUMBER) {
            at++;
            return first.kind() == Kind.NAME
                    ? new Name(first.text(), first.span())
                    : new Numeral(first.text(), first.span());
        }
        if (skip("(") || skip("[") || skip("{")) {
            List<Expression> items = arguments().stream().map(Argument::value).toList();
            return first.is("(") && items.size() == 1 && !tokens.get(at - 2).is(",")
                    ? new Parenthesized(items.get(0), since(first.span()))
                    : new Items(items, since(first.span()));
        }
        return unknown();
    }

    /** Up to and with the closing bracket. */
    private List<Argument> arguments() {
        List<Argument> arguments = new ArrayList<>();
        while (next().kind() != Kind.END && !skip(")") && !skip("]") && !skip("}")) {
            if (skip(",") || skip(":")) {
                continue;
            }
            PythonToken first = next();
            boolean named = first.kind() == Kind.NAME && tokens.get(at + 1).is("=");
            at += named ? 2 : 0;
            List<Expression> parts = new ArrayList<>(List.of(expression(0)));
            boolean comprehends = false;
            while (next().kind() != Kind.END && !Set.of(",", ":", ")", "]", "}").contains(next().text())) {
                comprehends |= next().is("for");
                parts.add(expression(0));
                // The commas of "for key, value in" end no argument.
                if (comprehends) {
                    skip(",");
                }
            }
            Expression value = parts.size() == 1
                    ? parts.get(0)
                    : new Other(parts, since(parts.get(0).span()));
            arguments.add(new Argument(named ? first.text() : "", value, since(first.span())));
        }
        return List.copyOf(arguments);
    }

    private Expression unknown() {
        if (next().kind() == Kind.END) {
            int end = tokens.get(at - 1).span().end();
            return new Other(List.of(), new Span(end, end));
        }
        return new Other(List.of(), tokens.get(at++).span());
    }

    private PythonToken next() {
        return tokens.get(at);
    }

    private boolean skip(String symbol) {
        boolean found = next().is(symbol);
        at += found ? 1 : 0;
        return found;
    }

    private Span since(Span first) {
        return first.through(tokens.get(at - 1).span());
    }
}
