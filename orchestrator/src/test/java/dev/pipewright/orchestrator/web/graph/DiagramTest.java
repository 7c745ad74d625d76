package dev.pipewright.orchestrator.web.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.orchestrator.web.graph.Diagram.Box;
import dev.pipewright.orchestrator.web.graph.Vertex.Tone;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiagramTest {
    private static Vertex plain(String name, String... reads) {
        return new Vertex(name, List.of(reads), Tone.PLAIN, "model");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 60, 400})
    void everyNodeIsDrawnClearOfTheOthersAndRightOfWhatItReads(int size) {
        Random random = new Random(size);
        List<Vertex> vertices = IntStream.range(0, size)
                .mapToObj(node -> plain(
                        "n" + node,
                        random.ints(node == 0 ? 0 : random.nextInt(4), 0, Math.max(1, node))
                                .mapToObj(read -> "N" + read)
                                .toArray(String[]::new)))
                .toList();

        Diagram diagram = Diagram.of(vertices);

        assertThat(diagram.boxes()).map(Box::vertex).containsExactlyInAnyOrderElementsOf(vertices);
        assertThat(diagram.boxes())
                .allMatch(box -> box.y() >= 0
                        && box.y() + box.height() <= diagram.height()
                        && box.x() + box.width() <= diagram.width());
        assertThat(diagram.boxes())
                .allMatch(box -> diagram.boxes().stream()
                        .filter(other -> !other.equals(box))
                        .allMatch(other -> box.vertex()
                                        .reads()
                                        .contains(other.vertex().name().toUpperCase(Locale.ROOT))
                                ? other.x() + other.width() < box.x()
                                : other.x() != box.x() || Math.abs(other.y() - box.y()) > box.height()));
    }

    @Test
    void chainsRunSideBySideWithoutCrossing() {
        Map<String, Integer> heights =
                Diagram.of(List.of(plain("a"), plain("b"), plain("y", "b"), plain("z", "a"))).boxes().stream()
                        .collect(Collectors.toMap(Box::label, Box::y));

        assertThat(heights).containsEntry("z", heights.get("a")).containsEntry("y", heights.get("b"));
    }

    @Test
    void cyclesAndUnknownNamesAreTolerated() {
        Diagram diagram = Diagram.of(List.of(plain("a", "b", "gone"), plain("b", "a", "b")));

        assertThat(diagram.boxes()).hasSize(2);
        assertThat(diagram.lines()).hasSize(1);
        assertThat(Diagram.of(List.of()).boxes()).isEmpty();
    }

    @Test
    void aLargeGraphKeepsTheMarkedNodesNearestItsCentre() {
        List<Vertex> chain = IntStream.range(0, 300)
                .mapToObj(node ->
                        new Vertex("n" + node, List.of("n" + (node - 1)), node < 100 ? Tone.PLAIN : Tone.WARNING, ""))
                .toList();

        Diagram diagram = Diagram.around("n100", 3, chain);

        assertThat(diagram.boxes()).map(Box::label).containsExactly("n100", "n101", "n102");
        assertThat(diagram.leftOut()).isEqualTo(297);
    }
}
