package dev.pipewright.agents.testing;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.InputChange;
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
                .filter(model -> investigation
                        .current()
                        .graph()
                        .node(model)
                        .filter(node -> isEditable(node, edit.source(), investigation))
                        .isEmpty())
                .map(model -> "%s reads %s and has no SQL that a fix may edit, so its owner has to change it."
                        .formatted(model, column));
    }

    /** A sentence for each unit test in the gate's objection that feeds a respelled column to its model. */
    static List<String> inUnitTests(List<Remedy> remedies, Investigation investigation, String objection) {
        return remedies.stream()
                .flatMap(remedy -> remedy.edit() instanceof Remedy.ReadColumn edit && edit.template() != null
                        ? Stream.of(edit)
                        : Stream.empty())
                .flatMap(edit -> investigation.current().checks().stream()
                        .filter(check -> check.test().equals("unit_test")
                                && Schemas.mentions(objection, check.name())
                                && investigation
                                        .usersOf(edit.source(), edit.column())
                                        .contains(check.node()))
                        .map(check ->
                                "A fix may not change a test's values: if the unit test %s gives %s.%s in its old form, write it in today's when you convert the column."
                                        .formatted(check.name(), edit.source(), edit.column())))
                .distinct()
                .toList();
    }

    private static boolean isEditable(Node model, String source, Investigation investigation) {
        Pipeline pipeline = investigation.bench().pipeline();
        Tree code = investigation.bench().code();
        if (model.path() != null) {
            return pipeline.isLogic(code, model.path());
        }
        // Any change shows whether the model can be adapted.
        InputChange change = new InputChange(source, null, List.of(), true);
        Catalog columns = investigation.schemas().catalog();
        return !code.changedPaths(pipeline.adaptDeclared(code, model, columns, columns, change))
                .isEmpty();
    }
}
