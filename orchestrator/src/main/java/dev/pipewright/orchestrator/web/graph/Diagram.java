package dev.pipewright.orchestrator.web.graph;

import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.web.graph.Layers.Slot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/**
 * A graph, laid out for the template {@code tags/diagram.html}. It knows nothing of what its nodes stand for.
 *
 * @param all every node, drawn or not, for the text alternative
 */
public record Diagram(int width, int height, List<Box> boxes, List<Line> lines, List<Vertex> all) {
    private static final int LONGEST_LABEL = 28;
    /** Labels are set in a 12-pixel monospaced font. */
    private static final double CHARACTER = 7.3;

    private static final int PADDING = 12;
    private static final int GAP = 56;
    private static final int MARGIN = 8;
    private static final int WIDEST_SHRUNK = 1_400;

    public record Box(Vertex vertex, String label, int x, int y, int width, int height) {}

    /** {@code marked} when it leaves a node in trouble. */
    public record Line(String path, boolean marked) {}

    public static Diagram of(List<Vertex> vertices) {
        return draw(vertices, vertices);
    }

    /** Draws at most {@code limit} nodes: those in trouble that are nearest to {@code centre}, and then the others. */
    public static Diagram around(String centre, int limit, List<Vertex> vertices) {
        Map<String, Integer> distances = distances(centre, vertices);
        Set<Vertex> drawn = vertices.stream()
                .sorted(Comparator.comparing((Vertex vertex) -> !vertex.tone().isTrouble())
                        .thenComparing(vertex -> distances.getOrDefault(vertex.name(), Integer.MAX_VALUE)))
                .limit(limit)
                .collect(Collectors.toSet());
        return draw(vertices.stream().filter(drawn::contains).toList(), vertices);
    }

    /** Whether it stays legible when shrunk to the width of a desktop page. */
    public boolean mayShrink() {
        return width <= WIDEST_SHRUNK;
    }

    public int leftOut() {
        return all.size() - boxes.size();
    }

    private static Map<String, Integer> distances(String centre, List<Vertex> vertices) {
        Map<String, List<String>> neighbours = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        vertices.forEach(vertex -> vertex.reads().forEach(read -> {
            neighbours.computeIfAbsent(read, name -> new ArrayList<>()).add(vertex.name());
            neighbours.computeIfAbsent(vertex.name(), name -> new ArrayList<>()).add(read);
        }));
        Map<String, Integer> distances = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        List<String> ring = List.of(centre);
        for (int distance = 0; !ring.isEmpty(); distance++) {
            List<String> next = new ArrayList<>();
            for (String name : ring) {
                if (distances.putIfAbsent(name, distance) == null) {
                    next.addAll(neighbours.getOrDefault(name, List.of()));
                }
            }
            ring = next;
        }
        return distances;
    }

    private static Diagram draw(List<Vertex> drawn, List<Vertex> all) {
        List<List<Slot>> columns = Layers.of(drawn);
        DoubleSummaryStatistics middles = columns.stream()
                .flatMap(List::stream)
                .mapToDouble(slot -> slot.y)
                .summaryStatistics();
        double top = middles.getMin() - Layers.BOX_HEIGHT / 2.0 - MARGIN;
        ToIntFunction<Slot> middle = slot -> (int) Math.round(slot.y - top);
        List<Box> boxes = new ArrayList<>();
        List<Line> lines = new ArrayList<>();
        int x = MARGIN;
        for (List<Slot> column : columns) {
            int width = widthOf(column);
            for (Slot slot : column) {
                int y = middle.applyAsInt(slot);
                for (Slot input : slot.inputs) {
                    lines.add(new Line(
                            curve(x, middle.applyAsInt(input), y) + (slot.isLane ? "h" + width : "m-5 -3l5 3l-5 3"),
                            input.vertex.tone().isTrouble()));
                }
                if (!slot.isLane) {
                    boxes.add(new Box(
                            slot.vertex, label(slot.vertex), x, y - Layers.BOX_HEIGHT / 2, width, Layers.BOX_HEIGHT));
                }
            }
            x += width + GAP;
        }
        // Marked lines go last, and so on top.
        lines.sort(Comparator.comparing(Line::marked));
        int height = drawn.isEmpty() ? 0 : (int) Math.ceil(middles.getMax() - top) + Layers.BOX_HEIGHT / 2 + MARGIN;
        return new Diagram(Math.max(0, x - GAP + MARGIN), height, boxes, lines, all);
    }

    /** Across the gap that ends at {@code x}. */
    private static String curve(int x, int fromY, int toY) {
        int half = x - GAP / 2;
        return String.format(
                Locale.ROOT, "M%d %dC%d %d %d %d %d %dH%d", x - GAP, fromY, half, fromY, half - 4, toY, x - 6, toY, x);
    }

    private static int widthOf(List<Slot> column) {
        int characters = column.stream()
                .filter(slot -> !slot.isLane)
                .mapToInt(slot ->
                        Math.max(label(slot.vertex).length(), slot.vertex.note().length() + 2))
                .max()
                .orElse(0);
        return (int) Math.ceil(characters * CHARACTER) + 2 * PADDING;
    }

    /** Long names mostly share their start and differ at the end, so the middle goes. */
    private static String label(Vertex vertex) {
        int[] name = Words.oneLine(vertex.name()).codePoints().toArray();
        int half = LONGEST_LABEL / 2;
        return name.length <= LONGEST_LABEL
                ? new String(name, 0, name.length)
                : new String(name, 0, half - 1) + "…" + new String(name, name.length - half, half);
    }
}
