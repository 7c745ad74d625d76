package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.assessment.PlanText;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.migration.MigrationState;
import dev.pipewright.orchestrator.web.graph.Diagram;
import dev.pipewright.orchestrator.web.graph.Vertex;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A migration, as its page and the report show it. {@code scripts} are in the plan's order. */
public record MigrationSheet(MigrationState state, List<ScriptSheet> scripts) {
    /** More boxes than this do not fit a screen, so a cell for each script comes first. */
    private static final int LEGIBLE = 60;
    /** A line needs a lane in each column that it passes, so a drawing grows faster than its graph. */
    private static final int MOST_DRAWN = 400;

    private static final List<Status> TALLIED =
            List.of(Status.MATCHES, Status.FIXED, Status.ESCALATED, Status.BLOCKED, Status.RUNNING, Status.WAITING);
    private static final List<Status> URGENCY =
            List.of(Status.ESCALATED, Status.RUNNING, Status.BLOCKED, Status.FIXED, Status.WAITING, Status.MATCHES);

    /** Where a script's name leads. */
    public interface Links {
        String to(int number, String node);
    }

    /** The scripts of one status; {@code before} are those of the tallies before it. */
    public record Tally(String status, Vertex.Tone tone, long count, long before) {
        public String title() {
            return Formats.label(status);
        }
    }

    public record Wave(int number, List<Vertex> scripts) {}

    public static MigrationSheet of(MigrationState state, Links links) {
        Map<String, MigrationState.Script> results = new HashMap<>();
        state.scripts().forEach(script -> results.put(script.node(), script));
        List<Plan.Step> steps = new ArrayList<>(state.plan().steps());
        state.plan().unconverted().stream()
                .filter(mapping -> results.containsKey(mapping.node()))
                .forEach(mapping -> steps.add(drafted(mapping, state.plan())));
        List<ScriptSheet> scripts = new ArrayList<>();
        for (Plan.Step step : steps) {
            MigrationState.Script result = results.get(step.node());
            scripts.add(new ScriptSheet(
                    scripts.size() + 1,
                    links.to(scripts.size() + 1, step.node()),
                    step,
                    result == null ? Validation.of(Status.WAITING, "") : result.validation(),
                    result == null ? null : result.caseId()));
        }
        return new MigrationSheet(state, scripts);
    }

    private static Plan.Step drafted(Plan.Unconverted mapping, Plan plan) {
        List<Plan.Step> before = plan.steps().stream()
                .filter(step -> step.outputs().stream()
                        .anyMatch(output -> mapping.reads().stream().anyMatch(output.table()::equalsIgnoreCase)))
                .toList();
        return new Plan.Step(
                mapping.node(),
                mapping.path(),
                1 + before.stream().mapToInt(Plan.Step::wave).max().orElse(0),
                before.stream().map(Plan.Step::node).toList(),
                mapping.reads(),
                List.of(),
                List.of(),
                mapping.outputs(),
                List.of(),
                List.of(),
                mapping.mapping());
    }

    public String phase() {
        return awaitsApproval() ? "to approve" : state.phase().label();
    }

    /** A class name. */
    public String tone() {
        return switch (state.phase()) {
            case PLANNING, RUNNING -> "running";
            case AWAITING_APPROVAL -> "awaiting";
            case DONE -> validated() == scripts.size() ? "matches" : "awaiting";
            case REFUSED, FAILED -> "failed";
            case DECLINED -> "declined";
        };
    }

    public boolean isChanging() {
        return tone().equals("running");
    }

    public boolean awaitsApproval() {
        return state.phase() == MigrationState.Phase.AWAITING_APPROVAL;
    }

    public boolean hasBegun() {
        return state.phase() == MigrationState.Phase.RUNNING
                || state.phase() == MigrationState.Phase.DONE
                || validated() > 0;
    }

    public String headline() {
        if (!hasBegun()) {
            return scripts.isEmpty() ? state.summary() : PlanText.totals(state.plan());
        }
        return "%s of %s validated against the legacy output."
                .formatted(Formats.number(validated()), Words.count(scripts.size(), "script"));
    }

    public String nextStep() {

        return switch (state.phase()) {
            case AWAITING_APPROVAL -> "Read the plan, and approve it. No script runs until then.";
            case REFUSED, FAILED -> "Deal with the cause, and ask for a new plan.";
            case DECLINED -> "Mend what was wrong, and ask for a new plan.";
            case PLANNING, RUNNING, DONE -> {
                if (!having(Status.ESCALATED.label()).isEmpty()) {
                    yield "Mend what is escalated. What it blocks then resumes by itself.";
                }
                if (state.requestCommit() != null) {
                    yield "Review the proven fixes, and merge them.";
                }
                if (isChanging()) {
                    yield "Nothing yet.";
                }
                yield validated() == scripts.size() ? "Nothing more." : "See what the blocked scripts wait for.";
            }
        };
    }

    public String base() {
        String base = Objects.requireNonNullElse(state.base(), "");
        return base.substring(0, Math.min(10, base.length()));
    }

    /** The four ends always, and what is under way while there is any. */
    public List<Tally> tallies() {
        List<Tally> tallies = new ArrayList<>();
        boolean isUnderWay = !having(Status.RUNNING.label()).isEmpty()
                || !having(Status.WAITING.label()).isEmpty();
        long before = 0;
        for (Status status : TALLIED) {
            long count = having(status.label()).size();
            if (isUnderWay || (status != Status.RUNNING && status != Status.WAITING)) {
                tallies.add(new Tally(status.label(), ScriptSheet.toneOf(status), count, before));
            }
            before += count;
        }
        return tallies;
    }

    /** Those with this status or, for none, all: the ones that need a person first. */
    public List<ScriptSheet> having(String status) {
        return scripts.stream()
                .filter(script -> status.isEmpty() || script.status().equals(status))
                .sorted(Comparator.comparingInt(
                        script -> URGENCY.indexOf(script.validation().status())))
                .toList();
    }

    public Optional<ScriptSheet> script(String node) {
        return scripts.stream()
                .filter(script -> script.node().equalsIgnoreCase(node))
                .findFirst();
    }

    public boolean isLarge() {
        return scripts.size() > LEGIBLE;
    }

    public List<Wave> waves() {
        return scripts.stream()
                .collect(Collectors.groupingBy(
                        script -> script.step().wave(),
                        TreeMap::new,
                        Collectors.mapping(ScriptSheet::vertex, Collectors.toList())))
                .entrySet()
                .stream()
                .map(wave -> new Wave(wave.getKey(), wave.getValue()))
                .toList();
    }

    /** Around the script that needs a person most, which stays the same while work goes on elsewhere. */
    public Diagram diagram(boolean whole) {
        String centre = Stream.concat(having(Status.ESCALATED.label()).stream(), scripts.stream())
                .map(ScriptSheet::node)
                .findFirst()
                .orElse("");
        return Diagram.around(
                centre,
                whole ? MOST_DRAWN : LEGIBLE,
                scripts.stream().map(ScriptSheet::vertex).toList());
    }

    /** A script, those that it reads and those that read it. */
    public Diagram neighbours(ScriptSheet centre) {
        Vertex own = centre.vertex();
        return Diagram.around(
                own.name(),
                LEGIBLE,
                scripts.stream()
                        .map(ScriptSheet::vertex)
                        .filter(other -> other.equals(own)
                                || own.reads().contains(other.name())
                                || other.reads().contains(own.name()))
                        .toList());
    }

    public FindingRanks findings() {
        return FindingRanks.of(scripts);
    }

    public List<PlanText.Exposure> risks() {
        return PlanText.exposures(state.plan());
    }

    public String checking() {
        return PlanText.CHECKING;
    }

    public String list(List<String> names) {
        return Words.list(names);
    }

    private long validated() {
        return scripts.stream()
                .filter(script -> script.validation().status().isValidated())
                .count();
    }
}
