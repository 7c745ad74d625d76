package dev.pipewright.agents.knownissues;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One way to mend a finding. It says what to change; the testing agent combines remedies into a patch.
 *
 * @param description an imperative sentence without a full stop, fit for a commit subject
 * @param optional whether the pipeline may already cope, so that the patch is also tried without it
 */
public record Remedy(String description, Edit edit, boolean optional) {
    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "edit")
    @JsonSubTypes({
        @JsonSubTypes.Type(value = Rewrite.class, name = "rewrite"),
        @JsonSubTypes.Type(value = ReadColumn.class, name = "read-column"),
        @JsonSubTypes.Type(value = ReadTable.class, name = "read-table"),
        @JsonSubTypes.Type(value = Deduplicate.class, name = "deduplicate"),
        @JsonSubTypes.Type(value = Qualify.class, name = "qualify"),
        @JsonSubTypes.Type(value = Plan.class, name = "plan")
    })
    public sealed interface Edit {}

    /** New text for whole files, by path. */
    public record Rewrite(Map<String, String> files) implements Edit {
        public Rewrite {
            files = Map.copyOf(files);
        }

        public static Rewrite between(Tree before, Tree after) {
            return new Rewrite(
                    before.changedPaths(after).stream().collect(Collectors.toMap(path -> path, after::text)));
        }
    }

    /** Wherever a source's column is used, use {@code from} instead, through a {@link Conversion} template if there is one. */
    public record ReadColumn(
            String source,
            String column,
            String from,
            @Nullable String template) implements Edit {}

    public record ReadTable(String source, String table) implements Edit {}

    /** Drop exact copies of a source's rows. */
    public record Deduplicate(String source, List<String> key) implements Edit {
        public Deduplicate {
            key = List.copyOf(key);
        }
    }

    /** Say which relation a column comes from, wherever a new column has made that unclear. */
    public record Qualify() implements Edit {}

    /** No edit yet: the description is a model's advice to the testing agent's model. */
    public record Plan() implements Edit {}
}
