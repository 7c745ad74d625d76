package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.assessment.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** The plan as work to do: its scripts, the mappings that a model will draft, and who waits for whom. */
final class Agenda {
    private final Map<String, Plan.Step> steps = new LinkedHashMap<>();
    private final Map<String, List<String>> after = new HashMap<>();
    private final Map<String, List<String>> readers = new HashMap<>();
    private final Map<String, List<String>> vouchedFor = new HashMap<>();
    private final Map<String, List<String>> witnesses = new HashMap<>();
    private final Map<String, List<Plan.Problem>> problems = new HashMap<>();
    private final Set<String> drafted = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

    Agenda(Plan plan, boolean withDrafts) {
        plan.steps().forEach(this::add);
        if (withDrafts) {
            addDrafts(plan.unconverted());
        }
        steps.keySet()
                .forEach(node -> after(node)
                        .forEach(upstream -> listOf(readers, upstream).add(node)));
        for (Plan.Step step : steps.values()) {
            if (step.hasExpected() && step.cycle().isEmpty()) {
                List<String> unchecked =
                        upstream(step.node(), node -> !step(node).hasExpected());
                vouchedFor.put(step.node(), unchecked);
                unchecked.forEach(node -> listOf(witnesses, node).add(step.node()));
            }
        }
        plan.problems()
                .forEach(problem ->
                        problem.scripts().forEach(node -> listOf(problems, node).add(problem)));
    }

    List<PlannedScript> scripts() {
        return steps.values().stream()
                .map(step -> new PlannedScript(
                        step.node(),
                        step.path(),
                        after(step.node()),
                        readers.getOrDefault(step.node(), List.of()),
                        vouchedFor(step.node())))
                .toList();
    }

    Plan.Step step(String node) {
        return Objects.requireNonNull(steps.get(node), () -> "The plan has no script " + node);
    }

    List<String> after(String node) {
        return after.getOrDefault(node, List.of());
    }

    List<String> vouchedFor(String node) {
        return vouchedFor.getOrDefault(node, List.of());
    }

    /** Of a script without a legacy output: the nearest scripts below it that have one. */
    List<String> witnesses(String node) {
        return witnesses.getOrDefault(node, List.of());
    }

    /** The tables that it reads from other scripts, and that no legacy output was held against. */
    List<String> uncheckedReads(String node) {
        Map<String, Boolean> checked = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        after(node).stream()
                .flatMap(upstream -> step(upstream).outputs().stream())
                .forEach(output -> checked.merge(output.table(), output.expected() != null, Boolean::logicalOr));
        return step(node).reads().stream()
                .filter(table -> !checked.getOrDefault(table, true))
                .toList();
    }

    /** The plan's words for what keeps the script from running; empty when there is nothing. */
    String obstacle(String node) {
        boolean lacksInput = !step(node).missing().stream().allMatch(drafted::contains);
        return String.join(
                " ",
                problems.getOrDefault(node, List.of()).stream()
                        .filter(problem -> problem.kind() == Plan.Problem.Kind.CYCLE
                                || (lacksInput && problem.kind() == Plan.Problem.Kind.MISSING_INPUT))
                        .map(Plan.Problem::text)
                        .toList());
    }

    private void add(Plan.Step step) {
        steps.put(step.node(), step);
        after.put(step.node(), new ArrayList<>(step.after()));
    }

    /** A draft can only be judged by a legacy output. A dependency that would close a cycle is left out. */
    private void addDrafts(List<Plan.Unconverted> mappings) {
        Set<String> drafts = new HashSet<>();
        for (Plan.Unconverted mapping : mappings) {
            Plan.Step step = new Plan.Step(
                    mapping.node(),
                    mapping.path(),
                    1,
                    List.of(),
                    mapping.reads(),
                    List.of(),
                    List.of(),
                    mapping.outputs(),
                    List.of(),
                    List.of(),
                    mapping.mapping());
            if (step.hasExpected()) {
                add(step);
                drafts.add(step.node());
                step.outputs().forEach(output -> drafted.add(output.table()));
            }
        }
        Map<String, String> writers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        steps.values().forEach(step -> step.outputs().forEach(output -> writers.put(output.table(), step.node())));
        for (Plan.Step step : steps.values()) {
            for (String table : drafts.contains(step.node()) ? step.reads() : step.missing()) {
                String writer = writers.get(table);
                if (writer != null
                        && !writer.equals(step.node())
                        && !after(step.node()).contains(writer)
                        && !upstream(writer, node -> true).contains(step.node())) {
                    listOf(after, step.node()).add(writer);
                }
            }
        }
    }

    /** The scripts above this one that are reached through wanted ones alone, each after those that it reads. */
    private List<String> upstream(String start, Predicate<String> wanted) {
        Set<String> seen = new HashSet<>();
        List<String> ordered = new ArrayList<>();
        Deque<Map.Entry<String, Iterator<String>>> way = new ArrayDeque<>();
        way.push(Map.entry(start, after(start).iterator()));
        while (!way.isEmpty()) {
            Iterator<String> rest = way.element().getValue();
            if (!rest.hasNext()) {
                ordered.add(way.pop().getKey());
                continue;
            }
            String next = rest.next();
            if (wanted.test(next) && seen.add(next)) {
                way.push(Map.entry(next, after(next).iterator()));
            }
        }
        return ordered.subList(0, ordered.size() - 1);
    }

    private static <T> List<T> listOf(Map<String, List<T>> lists, String node) {
        return lists.computeIfAbsent(node, first -> new ArrayList<>());
    }
}
