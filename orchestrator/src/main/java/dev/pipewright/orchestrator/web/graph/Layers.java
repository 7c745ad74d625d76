package dev.pipewright.orchestrator.web.graph;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Puts a graph's nodes in columns, each to the right of all that it reads, and spaces each column so that few lines
 * cross. A line that skips columns gets a lane of its own through them, which all readers of that node share.
 */
final class Layers {
    static final int BOX_HEIGHT = 44;

    private static final int BOX_ROOM = BOX_HEIGHT + 14;
    private static final int LANE_ROOM = 10;
    private static final int SWEEPS = 4;

    /** A node's box, or a lane for the line that leaves it. */
    static final class Slot {
        final Vertex vertex;
        final boolean isLane;
        final int column;
        final List<Slot> inputs = new ArrayList<>();
        final List<Slot> outputs = new ArrayList<>();
        /** Of its middle. */
        double y;

        private Slot(Vertex vertex, boolean isLane, int column) {
            this.vertex = vertex;
            this.isLane = isLane;
            this.column = column;
        }

        private int room() {
            return isLane ? LANE_ROOM : BOX_ROOM;
        }
    }

    private final List<List<Slot>> columns = new ArrayList<>();

    private Layers() {}

    static List<List<Slot>> of(List<Vertex> vertices) {
        Layers layers = new Layers();
        layers.place(vertices);
        layers.columns.forEach(column -> space(column, slot -> slot.inputs));
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int column = layers.columns.size() - 2; column >= 0; column--) {
                space(layers.columns.get(column), slot -> slot.outputs);
            }
            layers.columns.forEach(column -> space(column, slot -> slot.inputs));
        }
        return layers.columns;
    }

    private void place(List<Vertex> vertices) {
        Map<String, Integer> ranks = Ranks.of(vertices);
        Map<String, List<Slot>> chains = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Vertex vertex : vertices) {
            chains.put(
                    vertex.name(), new ArrayList<>(List.of(add(vertex, false, ranks.getOrDefault(vertex.name(), 0)))));
        }
        for (Vertex vertex : vertices) {
            Slot box = requireNonNull(chains.get(vertex.name())).get(0);
            vertex.reads().stream()
                    .map(chains::get)
                    .filter(chain -> chain != null && chain.get(0).column < box.column)
                    .forEach(chain -> link(extend(chain, box.column - 1), box));
        }
    }

    /** The slot of a node's line in this column. */
    private Slot extend(List<Slot> chain, int column) {
        for (Slot last = chain.get(chain.size() - 1); last.column < column; last = chain.get(chain.size() - 1)) {
            Slot lane = add(last.vertex, true, last.column + 1);
            link(last, lane);
            chain.add(lane);
        }
        return chain.get(column - chain.get(0).column);
    }

    private Slot add(Vertex vertex, boolean isLane, int column) {
        while (columns.size() <= column) {
            columns.add(new ArrayList<>());
        }
        Slot slot = new Slot(vertex, isLane, column);
        columns.get(column).add(slot);
        return slot;
    }

    private static void link(Slot from, Slot to) {
        from.outputs.add(to);
        to.inputs.add(from);
    }

    /** Moves each slot as near to its neighbours as there is room: slots that want the same place form a centred run. */
    private static void space(List<Slot> column, Function<Slot, List<Slot>> neighbours) {
        column.forEach(slot -> slot.y = neighbours.apply(slot).stream()
                .mapToDouble(other -> other.y)
                .average()
                .orElse(slot.y));
        column.sort(Comparator.comparingDouble(slot -> slot.y));
        double[] offsets = new double[column.size()];
        Deque<Run> runs = new ArrayDeque<>();
        for (int index = 0; index < column.size(); index++) {
            offsets[index] = index == 0
                    ? 0
                    : offsets[index - 1]
                            + (column.get(index - 1).room() + column.get(index).room()) / 2.0;
            Run run = new Run(1, column.get(index).y - offsets[index]);
            while (!runs.isEmpty() && runs.getLast().shift() > run.shift()) {
                run = run.after(runs.removeLast());
            }
            runs.add(run);
        }
        int index = 0;
        for (Run run : runs) {
            for (int end = index + run.slots(); index < end; index++) {
                column.get(index).y = offsets[index] + run.shift();
            }
        }
    }

    private record Run(int slots, double shift) {
        Run after(Run earlier) {
            int all = slots + earlier.slots;
            return new Run(all, (slots * shift + earlier.slots * earlier.shift) / all);
        }
    }
}
