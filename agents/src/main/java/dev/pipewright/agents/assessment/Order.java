package dev.pipewright.agents.assessment;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The cycles and waves of a graph of scripts, in time linear in its size and without recursion. */
final class Order {
    private final Map<String, List<String>> upstream;
    /** The scripts of one cycle share a leader, and any other is its own. */
    private final Map<String, String> leaders = new HashMap<>();

    private final Map<String, Integer> waves = new HashMap<>();
    private final List<List<String>> cycles = new ArrayList<>();

    /** Kosaraju's algorithm, which meets each group after those that it reads. */
    Order(Map<String, List<String>> upstream) {
        this.upstream = upstream;
        for (String script : lastFinishedFirst()) {
            if (!leaders.containsKey(script)) {
                List<String> group = gather(script);
                int wave = 1
                        + group.stream()
                                .flatMap(member -> after(member).stream())
                                .mapToInt(this::wave)
                                .max()
                                .orElse(0);
                group.forEach(member -> waves.put(member, wave));
                if (!cycle(script).isEmpty()) {
                    cycles.add(group.stream().sorted().toList());
                }
            }
        }
        cycles.sort(Comparator.comparing(cycle -> cycle.get(0)));
    }

    int wave(String script) {
        return waves.getOrDefault(script, 0);
    }

    /** What it reads outside its cycle. */
    List<String> after(String script) {
        return reads(script).stream().filter(read -> !together(read, script)).toList();
    }

    /** What it reads within its cycle. */
    List<String> cycle(String script) {
        return reads(script).stream().filter(read -> together(read, script)).toList();
    }

    /** The members of each. */
    List<List<String>> cycles() {
        return cycles;
    }

    /** One way round a cycle: each script reads the next, and the last the first. */
    List<String> round(List<String> members) {
        Set<String> walked = new LinkedHashSet<>();
        String script = members.get(0);
        while (walked.add(script)) {
            script = cycle(script).get(0);
        }
        List<String> path = List.copyOf(walked);
        return path.subList(path.indexOf(script), path.size());
    }

    private boolean together(String one, String other) {
        return Objects.equals(leaders.get(one), leaders.get(other));
    }

    private List<String> reads(String script) {
        return upstream.getOrDefault(script, List.of());
    }

    private List<String> gather(String first) {
        List<String> group = new ArrayList<>(List.of(first));
        leaders.put(first, first);
        for (int index = 0; index < group.size(); index++) {
            for (String read : reads(group.get(index))) {
                if (leaders.putIfAbsent(read, first) == null) {
                    group.add(read);
                }
            }
        }
        return group;
    }

    private Deque<String> lastFinishedFirst() {
        Map<String, Deque<String>> unvisitedReaders = new HashMap<>();
        upstream.forEach((script, reads) -> reads.forEach(read -> unvisitedReaders
                .computeIfAbsent(read, name -> new ArrayDeque<>())
                .add(script)));
        Set<String> seen = new HashSet<>();
        Deque<String> finished = new ArrayDeque<>();
        Deque<String> path = new ArrayDeque<>();
        for (String start : upstream.keySet()) {
            if (seen.add(start)) {
                path.push(start);
            }
            while (!path.isEmpty()) {
                String reader = unvisitedReaders
                        .getOrDefault(path.element(), new ArrayDeque<>())
                        .poll();
                if (reader == null) {
                    finished.push(path.pop());
                } else if (seen.add(reader)) {
                    path.push(reader);
                }
            }
        }
        return finished;
    }
}
