package dev.pipewright.agents.pitfalls.sql;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.Replacement;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of SQL in a script.
 *
 * @param embedded the string or cell of a Python script that holds it; null where it is the whole file
 */
public record SqlPlace(String sql, @Nullable SparkSql embedded) {
    public static SqlPlace whole(String text) {
        return new SqlPlace(text, null);
    }

    public static List<SqlPlace> in(Script script) {
        return script.isPython() ? in(Python.of(script.text())) : List.of(whole(script.text()));
    }

    static List<SqlPlace> in(Python python) {
        return SparkSql.in(python).stream()
                .map(found -> new SqlPlace(found.sql(), found))
                .toList();
    }

    public Span inScript(Span inSql) {
        return embedded == null ? inSql : embedded.string().inScript(inSql);
    }

    /** Empty where the string that holds the SQL cannot take them. */
    public Optional<List<Edit>> inScript(List<Edit> inSql) {
        if (embedded == null) {
            return Optional.of(inSql);
        }
        List<Edit> edits = new ArrayList<>();
        for (Edit edit : inSql) {
            Optional<List<Replacement>> written = embedded.string().replace(edit.span(), edit.text());
            if (written.isEmpty()) {
                return Optional.empty();
            }
            written.get().forEach(part -> edits.add(Edit.of(part)));
        }
        return Optional.of(edits);
    }
}
