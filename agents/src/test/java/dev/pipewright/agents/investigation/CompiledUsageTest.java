package dev.pipewright.agents.investigation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CompiledUsageTest {
    private static final List<String> COLUMNS = List.of("id", "state", "note");

    @Test
    void aColumnIsUsedWhereTheCompiledSqlBindsItToTheSource() {
        assertThat(used(Map.of("billable", """
                with source as (select * from "raw.visits")
                select state = 'done' as billable, vets.note from source, "vets" """))).containsExactly("state");
    }

    @Test
    void theIncrementalRunCountsToo() {
        assertThat(used(Map.of(
                        "billable",
                        "select id from \"raw.visits\"",
                        Run.incremental("billable"),
                        "select id from \"raw.visits\" where note <> ''")))
                .containsExactly("id", "note");
    }

    @Test
    void sqlThatCannotBeBoundUsesWhatItMentions() {
        assertThat(used(Map.of("billable", "select top 5 state:kind from \"raw.visits\"")))
                .containsExactly("state");
        assertThat(used(Map.of("billable", "select note from elsewhere"))).containsExactly("note");
    }

    private static List<String> used(Map<String, String> compiled) {
        Graph graph = new Graph(Stream.of("raw.visits", "vets")
                .map(name -> new Node(name, Node.Role.SOURCE, name, null, "", List.of(), List.of(), List.of()))
                .toList());
        CompiledUsage usage = new CompiledUsage(
                graph, compiled, relation -> Optional.of(relation.equals("vets") ? List.of("note") : COLUMNS));
        return COLUMNS.stream()
                .filter(column -> usage.uses("billable", "raw.visits", column))
                .toList();
    }
}
