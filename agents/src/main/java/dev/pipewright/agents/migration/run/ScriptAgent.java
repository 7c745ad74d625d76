package dev.pipewright.agents.migration.run;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.migration.Assignment;
import dev.pipewright.agents.migration.Examination;
import dev.pipewright.agents.migration.Lead;
import dev.pipewright.agents.migration.Outcome;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.SuspectComponent;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives one script its turn: keeps its earlier outcome if nothing has changed, else validates it and leaves what it found on the forge. */
final class ScriptAgent {
    private final Pass pass;
    private final Forge forge;
    private final Casebook book;
    private final OutputStore store;
    private final String node;
    private final String path;
    private final String id;
    private final ScriptIssues issues;

    ScriptAgent(Pass pass, Forge forge, Casebook book, OutputStore store, String node) {
        this.pass = pass;
        this.forge = forge;
        this.book = book;
        this.store = store;
        this.node = node;
        this.path = pass.agenda().step(node).path();
        this.id = MigrationIds.caseOf(pass.migration(), node);
        this.issues = new ScriptIssues(forge.issues(), id, node, path);
    }

    ForgeEvent settle() {
        Optional<ScriptOutcome> earlier = book.outcome(node);
        if (!pass.agenda().step(node).cycle().isEmpty()) {
            ScriptOutcome stuck = ScriptOutcome.notRun(pass.agenda().obstacle(node), false);
            return earlier.equals(Optional.of(stuck)) ? kept(stuck) : publish(stuck, earlier);
        }
        Assignment assignment =
                pass.assignment(node, upstream -> pass.outputsOf(upstream, book, store), book.guidance(node));
        Optional<Pushes.Push> push = pass.pushes()
                .of(node, path, earlier.filter(ScriptOutcome::hasCase).isPresent());
        return earlier.filter(old -> !book.isAskedAgain(node) && holds(old, assignment, push))
                .map(this::kept)
                .orElseGet(() -> publish(validate(assignment, push), earlier));
    }

    private boolean holds(ScriptOutcome old, Assignment assignment, Optional<Pushes.Push> push) {
        boolean samePush = digestOf(push).equals(old.pushed())
                || (push.isEmpty() && old.validation().status() != Status.ESCALATED);
        // A remote warehouse's inputs cannot be seen to be the same.
        return samePush
                && pass.bench().acceptsGivenInputs()
                && (!old.handsOnOutputs() || store.find(old).isPresent())
                && (isIntermediate()
                        ? pass.intermediates().holds(old.validation(), assignment)
                        : pass.validator().holds(old.validation(), assignment));
    }

    private ScriptOutcome validate(Assignment assignment, Optional<Pushes.Push> push) {
        if (pass.hasModel()) {
            book.openCase(node);
        }
        Path folder = store.newFolder();
        Tree code = pass.bench().code();
        try (Examination examination = pass.validator().examine(assignment, folder)) {
            Outcome outcome = isIntermediate()
                    ? throughWitnesses(examination, assignment, push, folder)
                    : test(examination, push);
            Validation result = unlessDeclined(inContext(outcome.validation(), push));
            boolean handsOn = !outcome.outputs().isEmpty()
                    && result.status() == outcome.validation().status();
            return new ScriptOutcome(
                    result,
                    examination.page(),
                    result.status() != Status.MATCHES && code.has(path) ? code.text(path) : "",
                    handsOn ? folder.getFileName().toString() : "",
                    digestOf(push),
                    false);
        }
    }

    private Outcome test(Examination examination, Optional<Pushes.Push> push) {
        if (!examination.needsTesting()) {
            return examination.test();
        }
        book.openCase(node);
        if (push.isPresent()) {
            return examination.prove(push.get().text(), push.get().onModel());
        }
        openBranches(examination.page());
        List<SuspectComponent> components = examination.recognize();
        book.note(
                "recognition",
                node + " does not give the legacy output, and has "
                        + Words.count(components.size(), "suspect component") + ".");
        issues.openAndAnalyse(components, examination);
        return examination.test();
    }

    private boolean isIntermediate() {
        return !pass.agenda().witnesses(node).isEmpty();
    }

    /** One that runs hands its outputs on, and stays blocked until a witness is validated on them. */
    private Outcome throughWitnesses(
            Examination examination, Assignment assignment, Optional<Pushes.Push> push, Path folder) {
        Intermediates intermediates = pass.intermediates();
        Optional<Validation> fixed =
                push.isPresent() ? intermediates.prove(node, push.get()) : intermediates.fixOf(node);
        Outcome run =
                fixed.map(found -> pass.run(assignment, found.fix(), folder)).orElseGet(examination::test);
        Validation result = run.outputs().isEmpty()
                ? run.validation()
                : fixed.orElseGet(() -> Validations.restated(
                        run.validation(),
                        Status.BLOCKED,
                        "It runs, but has no legacy output, so it is validated once "
                                + Words.list(pass.agenda().witnesses(node)) + " is.",
                        ""));
        return new Outcome(intermediates.stamped(result, assignment), run.outputs());
    }

    private Validation inContext(Validation result, Optional<Pushes.Push> push) {
        if (result.status() == Status.FIXED) {
            boolean onModel = push.filter(Pushes.Push::onModel).isPresent()
                    || requireNonNull(result.fix()).byModel();
            boolean isUnderReview = push.filter(theirs -> theirs.branch().startsWith(Gathering.reviewBranch(id)))
                    .isPresent();
            return onModel || isUnderReview ? Validations.forReview(result, onModel) : withUncheckedReads(result);
        }
        if (result.status() != Status.ESCALATED) {
            return result;
        }
        List<String> unchecked = pass.agenda().vouchedFor(node);
        return Validations.summarised(
                result,
                Stream.of(
                                pass.agenda().obstacle(node),
                                push.map(theirs -> "What a person pushed to " + theirs.branch() + " was judged.")
                                        .orElse(""),
                                result.summary(),
                                unchecked.isEmpty()
                                        ? ""
                                        : "The fault may also lie in " + Words.list(unchecked)
                                                + ", for which there is no legacy output.")
                        .filter(sentence -> !sentence.isEmpty())
                        .collect(Collectors.joining(" ")));
    }

    /** A change of logic may only make up for a fault in a table that nothing has checked. */
    private Validation withUncheckedReads(Validation fixed) {
        List<String> unchecked = pass.agenda().uncheckedReads(node);
        boolean changesLogic = fixed.findings().stream()
                .anyMatch(lead -> lead.verdict() == Lead.Verdict.FIXED && lead.category() != Suspect.Kind.SYNTAX);
        return unchecked.isEmpty() || !changesLogic
                ? fixed
                : Validations.forReview(
                        Validations.summarised(
                                fixed,
                                fixed.summary() + " The fault may also lie in " + Words.list(unchecked)
                                        + ", for which there is no legacy output."),
                        false);
    }

    private Validation unlessDeclined(Validation result) {
        return Optional.ofNullable(result.fix())
                .flatMap(fix -> forge.requests()
                        .of(id)
                        .filter(request -> request.state() == MergeRequest.State.DECLINED
                                && request.proposal().patch().equals(Gathering.patchOf(node, fix))))
                .map(declined -> Validations.restated(
                        result,
                        Status.ESCALATED,
                        "The only fix found is the one that " + declined.decidedBy() + " declined: "
                                + declined.reason(),
                        "Mend the script, or ask for another attempt with a comment."))
                .orElse(result);
    }

    private ForgeEvent kept(ScriptOutcome outcome) {
        return new ForgeEvent.ScriptSettled(node, outcome, false, null);
    }

    private ForgeEvent publish(ScriptOutcome outcome, Optional<ScriptOutcome> earlier) {
        if (outcome.hasCase()) {
            book.openCase(node);
            commitAttempts(outcome);
            issues.conclude(outcome.validation(), this::getsABranch);
        }
        return new ForgeEvent.ScriptSettled(
                node,
                outcome,
                true,
                earlier.flatMap(old -> lesson(old, outcome)).orElse(null));
    }

    /** The validation branch starts as the documentation, on top of the default branch. */
    private String openBranches(String page) {
        Branches branches = new Branches(id);
        String documented = commits().document(pass.bench().base(), node, page);
        forge.git().setBranchIfOurs(branches.work(), documented);
        return documented;
    }

    private void commitAttempts(ScriptOutcome outcome) {
        GitRepository git = forge.git();
        Branches branches = new Branches(id);
        Validation result = outcome.validation();
        String documented = openBranches(outcome.page());
        Set<String> stale = new HashSet<>(git.branches(branches.prefix() + "test-"));
        for (Validation.Attempt attempt :
                result.attempts().stream().filter(this::getsABranch).toList()) {
            stale.remove(branches.test(attempt.number()));
            git.setBranchIfOurs(branches.test(attempt.number()), commits().attempt(documented, node, path, attempt));
        }
        stale.forEach(git::deleteBranch);
        Validation.Fix fix = result.fix();
        if (fix != null && !fix.needsReview()) {
            git.setBranchIfOurs(branches.work(), commits().fix(documented, node, path, fix));
        }
    }

    /** A push can start the team's CI, which has no sandbox. So a model's code goes to a server only once it matches. */
    private boolean getsABranch(Validation.Attempt attempt) {
        return attempt.matched() || !attempt.byModel() || !forge.git().isMirror();
    }

    /** The rules have nothing to learn from a fix that they made themselves. */
    private Optional<Job.LearnFromScript> lesson(ScriptOutcome old, ScriptOutcome now) {
        if (now.validation().status() != Status.MATCHES || old.committed().isEmpty()) {
            return Optional.empty();
        }
        String text = pass.bench().code().text(path);
        Optional<Validation.Fix> merged = Optional.ofNullable(old.validation().fix())
                .filter(fix -> fix.text().equals(text));
        boolean byModel = merged.filter(Validation.Fix::byModel).isPresent();
        boolean byRules = merged.isPresent() && !byModel && old.pushed().isEmpty();
        return byRules || !old.hasCase() || text.equals(old.committed())
                ? Optional.empty()
                : Optional.of(new Job.LearnFromScript(
                        node, path, old.validation().startOf(old.committed(), text), text, byModel));
    }

    private ScriptCommits commits() {
        return new ScriptCommits(forge.git().commits(), pass.bench().code());
    }

    private static String digestOf(Optional<Pushes.Push> push) {
        return push.map(theirs -> Digest.of(theirs.text())).orElse("");
    }
}
