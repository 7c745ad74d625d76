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
import java.util.regex.Pattern;

/** How a script names the functions of {@code pyspark.sql.functions} and {@code Window}, and what it must import to use more. */
public final class SparkNames {
    public static final String WINDOW = "Window";

    private static final String FUNCTIONS = "pyspark.sql.functions";
    private static final Set<String> WINDOW_MODULES = Set.of("pyspark.sql", "pyspark.sql.window");
    private static final Set<String> BUILT_IN =
            Set.of("abs", "max", "min", "round", "sum", "pow", "filter", "hash", "ascii");

    private static final Pattern USES_COLUMNS =
            Pattern.compile("\\.\\s*(select|withColumns?|filter|where|join|groupBy|orderBy|agg)\\s*\\(|\\bcol\\(");

    /**
     * @param name {@code *} for a star import
     * @param path what the name stands for, in full
     * @param isEverywhere whether all DataFrame code sees it: it is in no block, and above that code
     */
    private record Import(String name, String path, Statement statement, boolean isEverywhere) {}

    private final Python python;
    private final List<Import> imports = new ArrayList<>();
    private final Set<String> variables = new TreeSet<>();
    private final Set<String> parameters = new TreeSet<>();

    public SparkNames(Python python) {
        this.python = python;
        boolean atTheTop = true;
        for (Statement statement : python.statements()) {
            variables.add(statement.target());
            if (statement.keyword().equals("import") || statement.keyword().equals("from")) {
                read(statement, atTheTop && statement.indent().isEmpty());
            }
            python.helperAround(statement.span()).ifPresent(helper -> {
                variables.add(helper.name());
                parameters.addAll(helper.parameters());
            });
            atTheTop = atTheTop
                    && !USES_COLUMNS.matcher(statement.span().in(python.text())).find();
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
                .or(() -> imports.stream().anyMatch(each -> each.path().equals(FUNCTIONS + ".*"))
                                || !BUILT_IN.contains(call.name())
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
        List<Replacement> edits = new ArrayList<>();
        singleNames()
                .filter(statement -> !single.isEmpty())
                .ifPresent(statement -> edits.add(extending(statement, single)));
        if (!lines.isEmpty()) {
            edits.add(adding(String.join(python.lineEnd(), lines)));
        }
        return edits;
    }

    /** After its last name, and one to a line if that has a line to itself. */
    private Replacement extending(Statement statement, Set<String> names) {
        Span last = python.tokens().stream()
                .filter(token -> token.kind() == PythonToken.Kind.NAME
                        && statement.span().contains(token.span()))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .span();
        String ownLine = python.lineEnd() + Python.indentAt(python.text(), last.start());
        boolean listed = python.text().startsWith(ownLine, last.start() - ownLine.length())
                && statement.span().in(python.text()).endsWith(")");
        String separator = listed ? "," + ownLine : ", ";
        return new Replacement(new Span(last.end(), last.end()), separator + String.join(separator, names));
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
                .filter(local -> !variables.contains(local) && !parameters.contains(local))
                .or(() -> nameOf(FUNCTIONS).map(module -> module + "." + name))
                .or(() -> nameOf(FUNCTIONS + ".*").filter(star -> isFree(name)).map(star -> name));
    }

    private boolean joinsSingleNames(String name) {
        return isFree(name) && !BUILT_IN.contains(name) && singleNames().isPresent();
    }

    /** The statement that imports functions one by one. */
    private Optional<Statement> singleNames() {
        return imports.stream()
                .filter(each -> each.isEverywhere()
                        && each.path().startsWith(FUNCTIONS + ".")
                        && !each.name().equals("*"))
                .map(Import::statement)
                .findFirst();
    }

    private boolean isFree(String name) {
        return !variables.contains(name)
                && !parameters.contains(name)
                && named(name).filter(path -> !path.startsWith(FUNCTIONS)).isEmpty();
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
                .filter(each -> each.isEverywhere() && each.path().equals(path))
                .map(Import::name)
                .findFirst();
    }

    private void read(Statement statement, boolean isEverywhere) {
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
                imports.add(new Import(names[names.length - 1], module + names[0], statement, isEverywhere));
            }
        }
    }
}
