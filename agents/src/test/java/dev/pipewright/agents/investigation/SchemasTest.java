package dev.pipewright.agents.investigation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SchemasTest {
    @Test
    void aScriptUsesTheColumnsOfTheSqlFileThatItOpens() {
        Tree code = Tree.empty()
                .withText("jobs/fares.py", "result = spark.sql(open('sql/fares.sql').read())")
                .withText("sql/fares.sql", "select 2 * per_km as fare from tariffs")
                .withText("sql/other.sql", "select rider from tariffs");
        Graph graph = new Graph(List.of(
                new Node("tariffs", Node.Role.SOURCE, "tariffs", null, "", List.of(), List.of(), List.of()),
                new Node(
                        "fares",
                        Node.Role.MODEL,
                        "fares",
                        "jobs/fares.py",
                        "",
                        List.of("tariffs"),
                        List.of(),
                        List.of())));

        Schemas schemas = Schemas.of(graph, code, node -> Optional.of(List.of(new Column("fare", "DOUBLE"))));

        assertThat(schemas.usersOf("tariffs", "per_km")).containsExactly("fares");
        assertThat(schemas.usersOf("tariffs", "rider")).isEmpty();
    }
}
