package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Argument;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Unary;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.python.Replacement;
import dev.pipewright.integrations.python.SparkNames;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes code in the script's own style: its imports, its quotes and the layout of its chains. */
final class Pen {
    private static final Pattern PLACEHOLDER = Pattern.compile("@(\\w+)|%s|%q|\"");

    private final Python python;
    private final SparkNames names;
    private final String quote;
    private final Map<String, String> unused = new HashMap<>();
    private final Set<String> spelled = new TreeSet<>();

    Pen(Python python, SparkNames names) {
        this.python = python;
        this.names = names;
        int doubleQuotesAhead = python.tokens().stream()
                .filter(token -> token.kind() == PythonToken.Kind.STRING)
                .mapToInt(token -> token.text().endsWith("'") ? -1 : 1)
                .sum();
        this.quote = doubleQuotesAhead < 0 ? "'" : "\"";
    }

    /** In the template, {@code @name} is a Spark function or {@code Window}, {@code %s} is code and {@code %q} a string to be quoted. */
    String write(String template, Object... arguments) {
        Iterator<Object> waiting = List.of(arguments).iterator();
        return PLACEHOLDER
                .matcher(template)
                .replaceAll(found -> Matcher.quoteReplacement(
                        switch (found.group()) {
                            case "\"" -> quote;
                            case "%s" -> code(waiting.next());
                            case "%q" -> quoted(waiting.next().toString());
                            default -> {
                                spelled.add(found.group(1));
                                yield names.spell(found.group(1));
                            }
                        }));
    }

    /** As a Column that a method can be called on, even if it was given by its name. */
    String column(Expression expression) {
        boolean named = python.resolve(expression) instanceof Literal
                || (expression instanceof Name parameter
                        && python.argumentsFor(parameter).stream().anyMatch(Literal.class::isInstance));
        return named ? write("@col(%s)", expression) : operand(expression);
    }

    /** In parentheses where an operator beside it would otherwise bind more tightly. */
    String operand(Expression expression) {
        boolean loose =
                expression instanceof Binary || expression instanceof Unary || expression instanceof Expression.Other;
        return loose ? "(" + python.source(expression) + ")" : python.source(expression);
    }

    String quotedList(List<String> texts) {
        return texts.stream().map(this::quoted).collect(Collectors.joining(", "));
    }

    private String code(Object argument) {
        return argument instanceof Expression expression
                ? python.source(expression)
                : argument instanceof List<?> list
                        ? list.stream().map(this::code).collect(Collectors.joining(", "))
                        : argument.toString();
    }

    private String quoted(String text) {
        if (text.contains("\\")
                && !text.endsWith("\\")
                && !text.contains(quote)
                && text.lines().count() == 1
                && text.equals(text.strip())) {
            return "r" + quote + text + quote;
        }
        return quote
                + text.replace("\\", "\\\\")
                        .replace(quote, "\\" + quote)
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                + quote;
    }

    Edit replace(Expression old, String template, Object... arguments) {
        return new Edit(old.span(), write(template, arguments));
    }

    Edit before(Expression expression, String template, Object... arguments) {
        return at(expression.span().start(), write(template, arguments));
    }

    Edit after(Expression expression, String template, Object... arguments) {
        return at(expression.span().end(), write(template, arguments));
    }

    /** Calls another Spark function with the same arguments. */
    Edit callInstead(Call function, String name) {
        return replace(function.callee(), "@" + name);
    }

    /** Leaves out the keywords of a call's arguments, which another function would not know. */
    List<Edit> withoutKeywords(Call call) {
        return call.arguments().stream()
                .filter(argument -> !argument.keyword().isEmpty())
                .map(argument -> new Edit(
                        new Span(
                                argument.span().start(), argument.value().span().start()),
                        ""))
                .toList();
    }

    /** Adds an argument, under its keyword if the one before it has one. */
    Edit addArgument(Call call, String keyword, String code) {
        Argument last = call.arguments().get(call.arguments().size() - 1);
        boolean named = !last.keyword().isEmpty();
        return at(last.span().end(), ", " + (named ? keyword + "=" : "") + code);
    }

    /** Puts arguments before a call's first, laid out as that is. */
    Edit firstArguments(Call call, List<String> added) {
        int first = call.arguments().get(0).span().start();
        String gap = python.text()
                .substring(python.text().indexOf('(', call.callee().span().end()) + 1, first);
        String separator =
                gap.lines().count() > 1 ? "," + python.lineEnd() + Python.indentAt(python.text(), first) : ", ";
        return at(first, String.join(separator, added) + separator);
    }

    /** Arguments on lines of their own, for a call that takes the place of an expression. */
    String oneALine(Expression place, List<String> arguments) {
        String line =
                python.lineEnd() + Python.indentAt(python.text(), place.span().start());
        return arguments.stream()
                        .map(argument -> line + "    " + argument + ",")
                        .collect(Collectors.joining())
                + line;
    }

    /** Puts steps, each starting with its dot, into a chain before a method. */
    Edit stepsBefore(Call method, String... steps) {
        return at(dotOf(method), String.join(gapBefore(method), steps) + gapBefore(method));
    }

    Edit stepsAfter(Call method, String... steps) {
        return at(method.span().end(), gapBefore(method) + String.join(gapBefore(method), steps));
    }

    /** Puts steps in the place of a method of a chain. */
    Edit stepsInstead(Call method, String... steps) {
        return new Edit(new Span(dotOf(method), method.span().end()), String.join(gapBefore(method), steps));
    }

    /** Takes a method out of its chain, or the whole line if that leaves {@code rows = rows}. */
    Edit removeStep(Call method) {
        Statement statement = python.statementOf(method);
        int index = python.statements().indexOf(statement);
        String line = python.lineEnd() + statement.indent() + statement.span().in(python.text()) + python.lineEnd();
        int start = statement.span().end() + python.lineEnd().length() - line.length();
        if (method.is(statement.value())
                && python.source(Code.receiver(method)).equals(statement.target())
                && index > 0
                && python.statements().get(index - 1).indent().equals(statement.indent())
                && python.text().startsWith(line, start)) {
            return new Edit(new Span(start, statement.span().end()), "");
        }
        int from = Code.receiver(method).span().end();
        return new Edit(
                new Span(
                        python.text().substring(from, dotOf(method)).contains("#") ? dotOf(method) : from,
                        method.span().end()),
                "");
    }

    private int dotOf(Call method) {
        return Math.max(
                Code.receiver(method).span().end(),
                python.text().lastIndexOf('.', method.nameSpan().start()));
    }

    private String gapBefore(Call method) {
        String gap = python.text().substring(Code.receiver(method).span().end(), dotOf(method));
        return gap.contains("#") ? python.lineEnd() + Python.indentAt(python.text(), dotOf(method)) : gap;
    }

    /** Assigns a chain to a new variable above the statement that holds an expression. */
    Edit chainBefore(Expression part, String variable, String start, List<String> steps) {
        Stream<String> chain = Stream.concat(Stream.of(start), steps.stream()).map(step -> "    " + step);
        return linesBefore(
                part,
                Stream.of(Stream.of(variable + " = ("), chain, Stream.of(")"))
                        .flatMap(lines -> lines)
                        .toArray(String[]::new));
    }

    /** Puts a sum or the like in the place of an expression, in parentheses unless it stands alone there. */
    Edit replaceWithOperation(Expression old, String operation) {
        Expression parent = python.parent(old);
        return new Edit(
                old.span(),
                parent instanceof Attribute || parent instanceof Binary || parent instanceof Unary
                        ? "(" + operation + ")"
                        : operation);
    }

    /** Puts lines of code above the statement that holds an expression. */
    Edit linesBefore(Expression part, String... lines) {
        Statement statement = python.statementOf(part);
        Replacement added = python.lineBefore(statement, String.join(python.lineEnd() + statement.indent(), lines));
        return Edit.of(added);
    }

    /** A name for a new variable or column that the script does not use yet. */
    String unused(String wanted) {
        return unused.computeIfAbsent(
                wanted,
                unknown -> IntStream.iterate(1, turn -> turn + 1)
                        .mapToObj(turn -> turn == 1 ? wanted : wanted + "_" + turn)
                        .filter(name -> !Naming.mentions(python.text(), name))
                        .findFirst()
                        .orElseThrow());
    }

    Change change(String description, Edit... edits) {
        return change(description, List.of(edits), true);
    }

    /** Of alternatives that may all give the same rows, only the first is certain. */
    static List<Change> withFallbacks(List<Change> changes) {
        return IntStream.range(0, changes.size())
                .mapToObj(index -> index == 0
                        ? changes.get(0)
                        : new Change(
                                changes.get(index).description(),
                                changes.get(index).edits(),
                                false))
                .toList();
    }

    /** A change that had to guess, and so waits for a person. */
    Change guess(String description, Edit... edits) {
        return change(description, List.of(edits), false);
    }

    Change change(String description, List<Edit> edits, boolean certain) {
        String written = edits.stream().map(Edit::text).collect(Collectors.joining(" "));
        List<String> used = spelled.stream()
                .filter(name -> Pattern.compile("(?<![\\w.])" + Pattern.quote(names.spell(name)) + "\\b(?!['\"])")
                        .matcher(written)
                        .find())
                .toList();
        List<Edit> all = new ArrayList<>();
        names.importing(used).forEach(added -> all.add(Edit.of(added)));
        edits.stream().distinct().forEach(all::add);
        return new Change(description, all, certain);
    }

    private static Edit at(int offset, String text) {
        return new Edit(new Span(offset, offset), text);
    }
}
