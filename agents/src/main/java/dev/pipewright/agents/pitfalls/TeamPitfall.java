package dev.pipewright.agents.pitfalls;

import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.pitfalls.sql.SqlPlace;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.sql.Span;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The rewrite patterns of a team's known issue: a suspect for each line that they would change. */
record TeamPitfall(IssueEntry entry) implements Pitfall {
    @Override
    public List<Suspect> find(Script script) {
        if (entry.rewriter().patterns().isEmpty() || !entry.reaches(script.path())) {
            return List.of();
        }
        // A pattern may be written in Python, or in the SQL that Python's strings hold.
        return Stream.concat(Stream.of(SqlPlace.whole(withoutComments(script))), SqlPlace.in(script).stream())
                .flatMap(place ->
                        entry.rewriter().lines(place.sql()).stream().flatMap(line -> suspect(place, line).stream()))
                .distinct()
                .sorted(Comparator.comparingInt(suspect -> suspect.span().start()))
                .toList();
    }

    /** Read as SQL, an apostrophe in a Python comment would open a string. */
    private static String withoutComments(Script script) {
        StringBuilder text = new StringBuilder(script.text());
        if (script.isPython()) {
            Python.of(script.text()).tokens().stream()
                    .filter(token -> token.kind() == PythonToken.Kind.COMMENT)
                    .forEach(comment -> text.replace(
                            comment.span().start(),
                            comment.span().end(),
                            " ".repeat(comment.text().length())));
        }
        return text.toString();
    }

    private Optional<Suspect> suspect(SqlPlace place, int line) {
        Change.Edit edit = difference(place.sql(), entry.rewriter().apply(place.sql(), at -> at == line));
        return place.inScript(List.of(edit))
                .map(edits -> new Suspect(
                        entry.id(),
                        Suspect.Kind.SIMPLE_LOGIC,
                        place.inScript(edit.span()),
                        entry.check().replaceFirst("\\.?$", "."),
                        Set.of(),
                        List.of(new Change("Apply the team's known issue " + entry.id(), edits, true))));
    }

    private static Change.Edit difference(String before, String after) {
        int shorter = Math.min(before.length(), after.length());
        int head = 0;
        while (head < shorter && before.charAt(head) == after.charAt(head)) {
            head++;
        }
        int tail = 0;
        while (tail < shorter - head
                && before.charAt(before.length() - 1 - tail) == after.charAt(after.length() - 1 - tail)) {
            tail++;
        }
        return new Change.Edit(new Span(head, before.length() - tail), after.substring(head, after.length() - tail));
    }
}
