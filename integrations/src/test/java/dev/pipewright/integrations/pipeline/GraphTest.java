package dev.pipewright.integrations.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class GraphTest {
    private static final Graph GRAPH = new Graph(List.of(
            node("Orders"), node("totals", "ORDERS", "gone"), node("a", "totals", "b"), node("b", "a"), node("apart")));

    private static Node node(String name, String... reads) {
        return new Node(name, Node.Role.MODEL, name, null, "", List.of(reads), List.of(), List.of());
    }

    @Test
    void walksIgnoreCaseAndEndInACycle() {
        assertThat(GRAPH.withDownstream(List.of("orders"))).containsExactly("a", "b", "orders", "totals");
        assertThat(GRAPH.withUpstream(List.of("b"))).containsExactly("a", "b", "gone", "Orders", "totals");
        assertThat(GRAPH.inOrder()).extracting(Node::name).containsExactly("apart", "Orders", "totals", "a", "b");
    }

    @Test
    void aNameThatNoNodeHasKeepsItsReaders() {
        assertThat(GRAPH.readersOf("GONE")).containsExactly("totals");
        assertThat(GRAPH.readersOf("never")).isEmpty();
        assertThat(GRAPH.withDownstream(List.of("never"))).containsExactly("never");
    }
}
