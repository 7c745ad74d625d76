package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.events.BadInputException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One script on its way through the steps: documentation, recognition, analysis and testing. Only {@link #analyse} may be called by several threads at once. */
public final class Examination implements AutoCloseable {
    private final Subject subject;
    private final Stamps stamps;
    private final OutputFolder outputs;
    private final String given;
    private final Variants variants;
    private final Leads leads;

    /** Null when there is no script, or it could not be compared. */
    private @Nullable Trial committed;

    /** Null unless the result is known without testing. */
    private @Nullable Supplier<Outcome> settled;

    private Examination(Subject subject, Stamps stamps, OutputFolder outputs) {
        this.subject = subject;
        this.stamps = stamps;
        this.outputs = outputs;
        this.given = stamps.given(subject.assignment());
        this.variants = subject.variants(subject.text());
        this.leads = new Leads(subject.assignment().path(), subject.text(), variants.suspects(variants.original()));
    }

    static Examination of(Subject subject, Stamps stamps, OutputFolder outputs) {
        try {
            Examination examination = new Examination(subject, stamps, outputs);
            examination.runAsCommitted();
            return examination;
        } catch (RuntimeException e) {
            subject.close();
            throw e;
        }
    }

    private void runAsCommitted() {
        if (subject.gate().readsLegacyOutput()) {
            settled = () -> report().unjudged(
                            "It reads its own legacy output, so a match would prove nothing.",
                            "Have it compute its rows from its inputs.",
                            Map.of());
            return;
        }
        try {
            committed = subject.exists() ? subject.trials().confirmed(subject.text()) : null;
        } catch (BadInputException e) {
            settled = () -> report().unreadable(e);
            return;
        }
        Trial trial = committed;
        Optional<Path> damaged =
                trial == null ? Optional.empty() : subject.schemas().damagedInputNamedIn(trial.error());
        if (trial != null && damaged.isPresent()) {
            committed = null;
            settled = () -> report().ofDamagedInput(damaged.get(), trial);
        } else if (subject.assignment().expected().isEmpty()) {
            settled = () -> report().withoutLegacyOutput(trial);
        } else if (trial != null && trial.matches()) {
            settled = () -> report().ofMatching(trial);
        }
    }

    /** False when the script matches or cannot be judged, so that {@link #test} tries nothing. */
    public boolean needsTesting() {
        return settled == null;
    }

    /** The script's documentation, as Markdown. */
    public String page() {
        return subject.page(
                subject.text(),
                committed == null ? Map.of() : committed.result().outputs());
    }

    /** In the order of the text. Most are innocent. */
    public List<SuspectComponent> recognize() {
        return leads.byComponent();
    }

    /** It runs nothing, and binds testing to nothing: one fault can mask another. */
    public SuspectComponent.Analysis analyse(SuspectComponent component) {
        Trial trial = committed;
        if (trial == null || !needsTesting()) {
            return new SuspectComponent.Analysis(
                    false,
                    trial != null && trial.matches()
                            ? "The script matches the legacy output."
                            : "There is no comparison to judge it by.");
        }
        Relevance relevance = new Relevance(subject.assignment().path(), trial, new ColumnFlow(trial.text()));
        return leads.in(component.name()).stream()
                .filter(suspect -> suspect.kind() != Suspect.Kind.OPTIMIZATION)
                .map(suspect -> relevance.of(suspect, suspect.span()))
                .min(Comparator.comparingInt(Relevance.Judgement::rank))
                .map(judgement -> new SuspectComponent.Analysis(judgement.isPlausible(), judgement.reason()))
                .orElse(new SuspectComponent.Analysis(false, "It is advice, and changes no result."));
    }

    /** Rules first, then a model for what they leave or for what a reviewer asks. */
    public Outcome test() {
        if (settled != null) {
            return settled.get();
        }
        Report report = report();
        try {
            Optional<Solution> best = Optional.empty();
            if (subject.exists()) {
                RuleRepair rules = RuleRepair.of(
                        variants, subject.trials(), subject.bench().effort());
                report.log().record(rules);
                Solution own = rules.solution();
                boolean triesParts = !own.trial().matches()
                        && subject.assignment().guidance().isEmpty();
                best = Optional.of(
                        triesParts ? PartRepair.of(subject, own, report.log()).orElse(own) : own);
            }
            boolean solved = best.filter(solution -> solution.trial().matches()).isPresent();
            if (solved && subject.assignment().guidance().isEmpty()) {
                report.log().note("No language model was used.");
            } else {
                ScriptModelRepair model = new ScriptModelRepair(subject, best.orElse(null), report.log());
                best = model.run();
            }
            return best.map(report::of).orElseGet(report::undrafted);
        } catch (BadInputException e) {
            return report.unreadable(e);
        }
    }

    /** Judges a text that a person wrote by the same gate, and searches for nothing. */
    public Outcome prove(String text) {
        return prove(text, false);
    }

    /** The same for a text of which a model wrote some, and which as {@code untrusted} runs only in the sandbox. */
    public Outcome prove(String text, boolean untrusted) {
        if (text.equals(subject.text())
                ? settled != null
                : subject.assignment().expected().isEmpty()) {
            return test();
        }
        Report report = report();
        List<String> objections = subject.gate().objections(text, Solution.Author.PERSON);
        if (!objections.isEmpty()) {
            return report.refused(objections);
        }
        Trials trials = untrusted ? subject.sandboxed() : subject.trials();
        try {
            return report.of(new Solution(
                    Solution.Author.PERSON,
                    trials.of(text),
                    trials,
                    List.of(),
                    List.of("Take a person's changes"),
                    List.of("A person changed it on its branch.")));
        } catch (BadInputException e) {
            return report.unreadable(e);
        }
    }

    private Report report() {
        return new Report(
                subject,
                committed,
                leads,
                new Logbook(),
                outputs,
                kept -> new Validation.Stamp(
                        given, kept.isEmpty() ? "" : stamps.of(kept), stamps.means(subject.assignment())));
    }

    @Override
    public void close() {
        subject.close();
    }
}
