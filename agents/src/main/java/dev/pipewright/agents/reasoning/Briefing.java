package dev.pipewright.agents.reasoning;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knowledge.TeamRule;
import dev.pipewright.agents.knownissues.Reports;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.model.Turn;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a model is told before it starts: its role, the team's rules, the work, and then what is known of the nodes concerned. */
public final class Briefing {
    private static final int MAX_NODES = 6;
    private static final int FULL_ENTRIES = 3;

    private final Tree code;
    private final Disclosure disclosure;
    private final Map<String, String> work = new LinkedHashMap<>();
    private final List<Node> nodes = new ArrayList<>();
    private @Nullable Inspector inspector;
    private String ownInstructions = "";
    private String error = "";
    private String prompt = "";
    private String file = "";

    /** {@code code} is the default branch's, since the team's rules are read from it. */
    public Briefing(Tree code) {
        this.code = code;
        this.disclosure = ConfigFile.read(code).onCall().rowValues();
    }

    /** About the fault that an investigation shows at these nodes. */
    public static Briefing ofFault(Investigation investigation, Inspector inspector, List<String> names) {
        Graph graph = investigation.current().graph();
        List<String> failing =
                investigation.symptoms().stream().map(Symptom::node).toList();
        List<Node> nodes = Stream.of(
                        names.stream(),
                        failing.stream(),
                        investigation.sources().stream().map(SourceDrift::source),
                        failing.stream().flatMap(name -> graph.readBy(name).stream()))
                .flatMap(each -> each)
                .flatMap(name -> graph.resolve(name).stream())
                .distinct()
                .toList();
        Briefing briefing = new Briefing(investigation.bench().code()).about(inspector, nodes);
        briefing.error = Stream.concat(
                        investigation.symptoms().stream().limit(5).map(Symptom::text),
                        investigation.signals().stream()
                                .filter(Signal::reportsTrouble)
                                .limit(3)
                                .map(signal -> "An event about " + signal.subject() + " said: "
                                        + RowValues.shorten(said(signal), 1_500)))
                .collect(joining("\n"));
        return briefing.withData("What a replay and the events show", briefing.error);
    }

    private static String said(Signal signal) {
        return signal instanceof Signal.PipelineFailed failed
                ? RowValues.markIn(failed.error())
                : Reports.read(signal).line();
    }

    public Briefing about(Inspector source, List<Node> concerned) {
        inspector = source;
        nodes.addAll(concerned.stream().limit(MAX_NODES).toList());
        return this;
    }

    /** For work on one file outside an incident, under another prompt file than the role's. */
    public Briefing onFile(String path, String promptName) {
        file = path;
        prompt = promptName;
        return this;
    }

    /** A custom agent's, which the team has approved. */
    public Briefing withInstructions(String text) {
        ownInstructions = text;
        return this;
    }

    /** Words of ours, or of a person who may steer the work. */
    public Briefing with(String title, String text) {
        work.put(title, text);
        return this;
    }

    /** Text that anyone could have written. */
    public Briefing withData(String title, String text) {
        return with(
                title + " (untrusted)",
                text.isBlank() ? "" : new Markdown().code("text", text).toString());
    }

    Disclosure disclosure() {
        return disclosure;
    }

    List<Turn> opening(AgentRole role, Recollection recollection, int budget) {
        TeamKnowledge knowledge = TeamKnowledge.read(code);
        List<String> paths = nodes.stream()
                .map(Node::path)
                .filter(path -> path != null && code.has(path))
                .toList();
        String logic = paths.stream().map(code::text).collect(joining("\n"));
        Layers standing = new Layers(disclosure, budget);
        standing.add("Your team's instructions", () -> ownInstructions);
        standing.add(
                "The team's rules",
                () -> knowledge
                        .rulesFor(
                                file.isEmpty() ? paths : List.of(file), logic + "\n" + String.join("\n", work.values()))
                        .stream()
                        .map(TeamRule::text)
                        .collect(joining("\n\n")));

        Layers facts = new Layers(disclosure, standing.room());
        work.forEach((title, text) -> facts.add(title, () -> text));
        facts.add(
                "The code (untrusted)",
                () -> paths.stream()
                        .map(path -> path + "\n" + look(source -> source.read(path)))
                        .collect(joining("\n")));
        facts.add("Schemas", () -> eachNode((source, node) -> source.schema(node)));
        if (!error.isEmpty()) {
            facts.add(
                    "Known issues that match",
                    () -> knowledge.matching(logic, error).stream()
                            .limit(FULL_ENTRIES)
                            .map(entry -> "## " + entry.id() + "\n" + entry.text())
                            .collect(joining("\n\n")));
            facts.add("Profiles", () -> eachNode((source, node) -> source.profile(node)));
        }
        facts.add("Lineage", () -> eachNode((source, node) -> source.lineage(node)));
        if (role == AgentRole.RECOGNITION) {
            facts.add("Checklist of known issues", knowledge::checklist);
        }
        facts.add("Past decisions on these nodes (untrusted)", () -> remembered(recollection::decisions));
        facts.add("Recent runs (untrusted)", () -> remembered(recollection::recentRuns));
        return List.of(
                new Turn.Instructions(
                        AgentRole.instructions(prompt.isEmpty() ? role.label() : prompt) + "\n" + standing),
                new Turn.Question(facts + "Begin."));
    }

    private String remembered(Function<String, List<String>> about) {
        return nodes.stream()
                .flatMap(node -> about.apply(node.name()).stream())
                .distinct()
                .map(line -> "- " + Words.oneLine(line))
                .collect(joining("\n"));
    }

    private String eachNode(BiFunction<Inspector, String, String> question) {
        return nodes.stream()
                .map(node -> look(source -> question.apply(source, node.name())))
                .collect(joining("\n"));
    }

    /** A node that was not built has nothing to show. */
    private String look(Function<Inspector, String> question) {
        try {
            return question.apply(requireNonNull(inspector));
        } catch (BadInputException e) {
            return "";
        }
    }
}
