package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** How a script names the functions of {@code pyspark.sql.functions} and {@code Window}, and what it must import to use more. */
public final class SparkNames {
    public static final String WINDOW = "Window";

    private static final String FUNCTIONS = "pyspark.sql.functions";
    private static final Set<String> WINDOW_MODULES = Set.of("pyspark.sql", "pyspark.sql.window");
    private static final Set<String> BUILT_IN =
            Set.of("abs", "max", "min", "round", "sum", "pow", "filter", "hash", "ascii");

    /** {@code path} is what {@code name} stands for, in full; a star import has the name {@code *}. */
    private record Import(String name, String path) {}

    private final Python python;
    private final List<Import> imports = new ArrayList<>();
    private final Set<String> variables = new TreeSet<>();

    public SparkNames(Python python) {
        this.python = python;
        for (Statement statement : python.statements()) {
            variables.add(statement.target());
            if (statement.keyword().equals("import") || statement.keyword().equals("from")) {
                read(statement);
            } else if (statement.keyword().equals("def") && statement.value() instanceof Call defined) {
                variables.add(defined.name());
            }
        }
    }

    /** The name in {@code pyspark.sql.functions} of what is called, if it is from there. */
    public Optional<String> functionOf(Call call) {
        Expression receiver = call.receiver();
        if (receiver != null) {
            String owner =
                    receiver.span().end() - receiver.span().start() > FUNCTIONS.length() ? "" : python.source(receiver);
            // A notebook may get its imports from another one, through %run.
            boolean usual = Set.of("F", "f", "sf").contains(owner)
                    && !variables.contains(owner)
                    && named(owner).isEmpty();
            return usual || named(owner).filter(FUNCTIONS::equals).isPresent()
                    ? Optional.of(call.name())
                    : Optional.empty();
        }
        if (!(call.callee() instanceof Name) || variables.contains(call.name())) {
            return Optional.empty();
        }
        return named(call.name())
                .or(() -> nameOf(FUNCTIONS + ".*").isPresent() || !BUILT_IN.contains(call.name())
                        ? Optional.of(FUNCTIONS + "." + call.name())
                        : Optional.empty())
                .filter(path -> path.startsWith(FUNCTIONS + "."))
                .map(path -> path.substring(FUNCTIONS.length() + 1));
    }

    /** How to write a function, or {@link #WINDOW}, once the edits of {@link #importing} are made. */
    public String spell(String name) {
        return imported(name)
                .orElseGet(() -> name.equals(WINDOW) || joinsSingleNames(name) ? name : newAlias() + "." + name);
    }

    /** The edits that import those of the names that the script lacks. */
    public List<Replacement> importing(Collection<String> names) {
        Set<String> single = new TreeSet<>();
        Set<String> lines = new TreeSet<>();
        for (String name : names) {
            if (imported(name).isPresent()) {
                continue;
            }
            if (name.equals(WINDOW)) {
                lines.add("from pyspark.sql.window import Window");
            } else if (joinsSingleNames(name)) {
                single.add(name);
            } else {
                lines.add("from pyspark.sql import functions as " + newAlias());
            }
        }
        if (!single.isEmpty()) {
            lines.add("from " + FUNCTIONS + " import " + String.join(", ", single));
        }
        return lines.isEmpty() ? List.of() : List.of(adding(String.join(python.lineEnd(), lines)));
    }

    /** Below the imports that open the script, so that every statement sees it. */
    private Replacement adding(String lines) {
        Statement last = null;
        for (Statement statement : python.statements()) {
            boolean isDocstring = statement.target().isEmpty()
                    && statement.keyword().isEmpty()
                    && statement.value() instanceof Expression.Literal;
            if (!isDocstring
                    && !statement.keyword().equals("import")
                    && !statement.keyword().equals("from")) {
                if (last == null) {
                    return python.lineBefore(statement, lines);
                }
                break;
            }
            last = statement;
        }
        return last == null ? new Replacement(new Span(0, 0), lines + python.lineEnd()) : python.lineAfter(last, lines);
    }

    private Optional<String> imported(String name) {
        if (name.equals(WINDOW)) {
            return WINDOW_MODULES.stream()
                    .sorted()
                    .flatMap(module ->
                            nameOf(module + "." + WINDOW)
                                    .or(() -> nameOf(module + ".*").map(star -> WINDOW))
                                    .stream())
                    .findFirst();
        }
        return nameOf(FUNCTIONS + "." + name)
                .filter(local -> !variables.contains(local))
                .or(() -> nameOf(FUNCTIONS).map(module -> module + "." + name))
                .or(() -> nameOf(FUNCTIONS + ".*").filter(star -> isFree(name)).map(star -> name));
    }

    private boolean joinsSingleNames(String name) {
        return isFree(name)
                && !BUILT_IN.contains(name)
                && imports.stream().anyMatch(each -> each.path().startsWith(FUNCTIONS + "."));
    }

    private boolean isFree(String name) {
        return !variables.contains(name) && named(name).isEmpty();
    }

    private String newAlias() {
        return isFree("F") ? "F" : "spark_functions";
    }

    private Optional<String> named(String name) {
        return imports.stream()
                .filter(each -> each.name().equals(name))
                .map(Import::path)
                .reduce((earlier, later) -> later);
    }

    private Optional<String> nameOf(String path) {
        return imports.stream()
                .filter(each -> each.path().equals(path))
                .map(Import::name)
                .findFirst();
    }

    private void read(Statement statement) {
        String code = statement
                .span()
                .in(python.text())
                .replaceAll("#.*|[()\\\\]", " ")
                .replaceAll("\\s+", " ");
        String[] halves = code.split("\\bimport\\b", 2);
        if (halves.length < 2) {
            return;
        }
        String module = statement.keyword().equals("from")
                ? halves[0].substring("from".length()).strip() + "."
                : "";
        for (String item : halves[1].split(",", -1)) {
            String[] names = item.strip().split(" as ", 2);
            if (!names[0].isEmpty()) {
                imports.add(new Import(names[names.length - 1], module + names[0]));
            }
        }
    }
}
