package dev.pipewright.agents.investigation;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.diff.TableDiff;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs replays, and never the same one twice: under dbt each takes seconds. */
final class Replays {
    private static final Logger LOG = LoggerFactory.getLogger(Replays.class);
    private static final Pattern READS_A_FILE = Pattern.compile("(?i)read_\\w+\\s*\\(|\\.(csv|tsv|parquet|json)");

    /** Runs in the sandbox and outside it never stand in for each other. */
    private record Key(String code, boolean untrusted, Inputs inputs, boolean checked) {
        Key(Tree code, Inputs inputs, boolean checked) {
            this(code.id(), code.isUntrusted(), inputs, checked);
        }
    }

    /** A run that built all that it could, and the code that decided its outputs. */
    private record Finished(String code, Run run) {}

    private final Pipeline pipeline;
    private final Supplier<Duck> sessions;
    private final Map<Key, Lazy<Run>> runs = new ConcurrentHashMap<>();
    private final List<Finished> finished = new CopyOnWriteArrayList<>();
    private volatile @Nullable Run previous;

    Replays(Pipeline pipeline, Supplier<Duck> sessions) {
        this.pipeline = pipeline;
        this.sessions = sessions;
    }

    void startFrom(Run lastGood) {
        previous = lastGood;
    }

    Run check(Tree code, Inputs inputs) {
        return once(new Key(code, inputs, true), () -> replay(code, inputs, true));
    }

    Run build(Tree code, Inputs inputs) {
        Lazy<Run> checked = runs.get(new Key(code, inputs, true));
        if (checked != null && builtAllItCould(checked.get())) {
            return checked.get();
        }
        return once(
                new Key(code, inputs, false),
                () -> onTheSameRows(code, inputs).orElseGet(() -> replay(code, inputs, false)));
    }

    Run buildAgain(Tree code, Inputs inputs) {
        return once(
                new Key(code.id() + " again", code.isUntrusted(), inputs, false),
                () -> timed(new Replay(code, inputs, false, previous)));
    }

    private Run once(Key key, Supplier<Run> run) {
        return runs.computeIfAbsent(key, unused -> new Lazy<>(run)).get();
    }

    private Run replay(Tree code, Inputs inputs, boolean checked) {
        Run run = timed(new Replay(code, inputs, checked, previous));
        if (!code.isUntrusted() && run.errors().isEmpty() && builtAllItCould(run)) {
            finished.add(new Finished(decidingCode(code), run));
        }
        return run;
    }

    private Run timed(Replay replay) {
        long began = System.nanoTime();
        Run run = pipeline.replay(replay);
        LOG.info(
                "Replayed the pipeline in {} ms.",
                Duration.ofNanos(System.nanoTime() - began).toMillis());
        return run;
    }

    /** When a day only added rows, the rows that both days share are the last good run's, which has been replayed. */
    private Optional<Run> onTheSameRows(Tree code, Inputs inputs) {
        String deciding = decidingCode(code);
        return finished.stream()
                .filter(earlier -> !code.isUntrusted()
                        && earlier.code().equals(deciding)
                        && inputs instanceof Inputs.Given given
                        && readTheSame(earlier.run(), given.tables()))
                .map(Finished::run)
                .findFirst();
    }

    private boolean readTheSame(Run run, TableSet given) {
        List<String> sources = run.graph().nodes().stream()
                .filter(Node::isSource)
                .map(Node::table)
                .filter(table -> run.inputs().has(table) || given.has(table))
                .toList();
        if (!sources.stream()
                .allMatch(table -> Objects.equals(
                        run.inputs().tables().get(table), given.tables().get(table)))) {
            return false;
        }
        try (Duck duck = sessions.get()) {
            return sources.stream()
                    .allMatch(table ->
                            TableDiff.sameRows(duck, duck.relation(run.inputs(), table), duck.relation(given, table)));
        }
    }

    /** Data files reach the models only as inputs, unless a model reads one itself. */
    private String decidingCode(Tree code) {
        boolean readsFiles = code.paths().stream()
                .anyMatch(path -> path.endsWith(".py")
                        || (path.endsWith(".sql")
                                && READS_A_FILE.matcher(code.text(path)).find()));
        return readsFiles
                ? code.id()
                : code.only(path -> path.matches("(?is).*\\.(sql|ya?ml|jinja)") && !path.equals(PipelineConfig.FILE))
                        .id();
    }

    /** dbt skips what lies below a failed test. */
    private static boolean builtAllItCould(Run run) {
        return run.checks().stream().allMatch(check -> check.passed() || !check.blocking());
    }
}
