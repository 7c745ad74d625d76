package dev.pipewright.agents.testing;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.integrations.pipeline.Node;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What kept a remedy for a column out of the code. The gate's objection shows only the result of that. */
final class Obstacles {
    private static final Pattern JINJA_OPENING = Pattern.compile("\\{[{%#]");

    private Obstacles() {}

    /** A sentence each. */
    static List<String> to(List<Remedy> remedies, Investigation investigation) {
        return remedies.stream()
                .flatMap(remedy ->
                        remedy.edit() instanceof Remedy.ReadColumn edit ? to(edit, investigation) : Stream.empty())
                .distinct()
                .toList();
    }

    private static Stream<String> to(Remedy.ReadColumn edit, Investigation investigation) {
        String column = edit.source() + "." + edit.column();
        if (JINJA_OPENING.matcher(edit.from()).find()) {
            return Stream.of("The new name of " + column
                    + " holds Jinja, which dbt would run, so it is not written into any model.");
        }
        return investigation.usersOf(edit.source(), edit.column()).stream()
                .filter(model -> !isEditable(model, investigation))
                .map(model -> "%s reads %s and has no SQL that a fix may edit, so its owner has to change it."
                        .formatted(model, column));
    }

    private static boolean isEditable(String model, Investigation investigation) {
        Bench bench = investigation.bench();
        return investigation
                .current()
                .graph()
                .node(model)
                .map(Node::path)
                .filter(path -> bench.pipeline().isLogic(bench.code(), path))
                .isPresent();
    }
}
