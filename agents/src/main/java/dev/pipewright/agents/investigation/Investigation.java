package dev.pipewright.agents.investigation;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.events.Signal;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.profile.Profile;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Everything that replays and data show about one incident. Error text only says where to look: what is wrong is read
 * from here. Safe for several agents at once.
 */
public final class Investigation implements AutoCloseable {
    private final Bench bench;
    private final boolean ownsBench;
    private final List<Signal> signals;
    private final Symptoms symptoms;
    private final Evidence evidence;
    private final Usage usage;
    private final Set<String> reported;
    private final Scope scope;
    private final @Nullable InputDrift drift;
    private final ProofInputs inputs;
    private final Lazy<History> history = new Lazy<>(() -> History.search(this));

    /** Takes over the bench, and closes it. */
    public static Investigation open(Bench bench, List<Signal> signals, List<Respelling> respellings) {
        try {
            Symptoms symptoms = new Symptoms(bench, signals);
            return new Investigation(
                    bench, true, signals, symptoms, Evidence.gather(bench, signals, symptoms), respellings);
        } catch (RuntimeException e) {
            bench.close();
            throw e;
        }
    }

    /** The same replays, with the sources compared again under these respellings. Close it first: it borrows the bench. */
    public Investigation reconsider(List<Respelling> all) {
        return new Investigation(bench, false, signals, symptoms, evidence, all);
    }

    private Investigation(
            Bench bench,
            boolean ownsBench,
            List<Signal> signals,
            Symptoms symptoms,
            Evidence evidence,
            List<Respelling> respellings) {
        this.bench = bench;
        this.ownsBench = ownsBench;
        this.signals = List.copyOf(signals);
        this.symptoms = symptoms;
        this.evidence = evidence;
        Graph graph = baseline()
                .map(baseline -> Scope.union(current().graph(), baseline.run().graph()))
                .orElse(current().graph());
        this.usage = new Usage(bench, evidence, graph);
        this.reported = Evidence.reported(signals, graph, symptoms.of(current()));

        // A source that must be adapted draws in its other readers, and they may read further sources.
        Set<String> atFault =
                symptoms.of(current()).stream().map(Symptom::node).collect(Collectors.toCollection(HashSet::new));
        Scope reach = Scope.around(graph, reported, atFault);
        InputDrift compared = compare(reach, respellings);
        while (compared != null) {
            compared.sources().stream()
                    .filter(SourceDrift::needsAdapting)
                    .forEach(source -> atFault.add(source.source()));
            Scope narrower = reach;
            reach = Scope.around(graph, reported, atFault);
            if (reach.sources().equals(narrower.sources())) {
                break;
            }
            compared.close();
            compared = compare(reach, respellings);
        }
        this.scope = reach;
        this.drift = compared;
        this.inputs = new ProofInputs(bench, evidence, compared, usage::hasTakenUp);
    }

    private @Nullable InputDrift compare(Scope within, List<Respelling> respellings) {
        TableSet before = evidence.before();
        if (before == null) {
            return null;
        }
        Graph earlier = baseline().map(baseline -> baseline.run().graph()).orElse(within.graph());
        List<InputDrift.Source> sources = within.sources().stream()
                .filter(node -> !current().errors().containsKey(node.name()))
                .map(node -> new InputDrift.Source(
                        node.name(),
                        earlier.node(node.name()).orElse(node).table(),
                        node.table(),
                        announced().get(node.name()),
                        column -> !usage.usersOf(node.name(), column).isEmpty()))
                .toList();
        Map<String, Profile> profiles = baseline().map(Baseline::profiles).orElse(Map.of());
        return new InputDrift(
                new InputDrift.Before(before, profiles), current().inputs(), sources, respellings, bench.scratch());
    }

    public Bench bench() {
        return bench;
    }

    public List<Signal> signals() {
        return signals;
    }

    /** The nodes that the signals are about. */
    public Set<String> reported() {
        return Collections.unmodifiableSet(reported);
    }

    /** The unpatched code on today's inputs. */
    public Run current() {
        return evidence.current();
    }

    public Optional<Baseline> baseline() {
        return Optional.ofNullable(evidence.baseline());
    }

    /** What is wrong with the configured last good run. */
    public List<String> baselineProblems() {
        return evidence.problems();
    }

    /** What upstream said has changed, by node. */
    public Map<String, SchemaDelta> announced() {
        return evidence.announced().all();
    }

    /** Whether today's inputs are a rehearsal of a change that has not landed. */
    public boolean isRehearsal() {
        return evidence.today() instanceof Inputs.Given;
    }

    public Scope scope() {
        return scope;
    }

    public ProofInputs inputs() {
        return inputs;
    }

    /** Empty when there is nothing to compare today's sources with. */
    public Optional<InputDrift> drift() {
        return Optional.ofNullable(drift);
    }

    /** The sources in scope that differ from the last good run. */
    public List<SourceDrift> sources() {
        return drift().map(InputDrift::sources).orElse(List.of());
    }

    /** The unpatched code against the columns that the sources used to have. */
    public Schemas schemas() {
        return usage.schemas();
    }

    public List<String> usersOf(String source, String column) {
        return usage.usersOf(source, column);
    }

    /** These nodes and all downstream, without sources, in the order in which they run. */
    public List<String> affectedBy(Collection<String> nodes) {
        Set<String> downstream = scope.graph().withDownstream(nodes);
        return current().graph().inOrder().stream()
                .filter(node -> !node.isSource() && downstream.contains(node.name()))
                .map(Node::name)
                .toList();
    }

    /** What is wrong with the unpatched code today. */
    public List<Symptom> symptoms() {
        return symptomsOf(current()).stream()
                .filter(symptom -> scope.contains(symptom.node()))
                .toList();
    }

    /** What is wrong with a run, anywhere in it. */
    public List<Symptom> symptomsOf(Run run) {
        return symptoms.of(run);
    }

    /** The alerts from checks that we cannot run. */
    public List<Signal.QualityAlerted> uncheckableAlerts() {
        return symptoms.uncheckable(current());
    }

    /** Whether a commit is to blame. The first call may take many replays. */
    public History history() {
        return history.get();
    }

    @Override
    public void close() {
        drift().ifPresent(InputDrift::close);
        if (ownsBench) {
            bench.close();
        }
    }
}
