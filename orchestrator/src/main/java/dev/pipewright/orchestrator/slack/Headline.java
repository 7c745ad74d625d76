package dev.pipewright.orchestrator.slack;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.slack.Button;
import dev.pipewright.integrations.slack.Button.Look;
import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Post;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** An incident's one message: enough to decide on, and short once there is nothing left to decide. */
record Headline(Story story) {
    private static final int MAX_DIFF_LINES = 16;
    private static final int MAX_CAUSE = 900;

    Post post() {
        Card card = new Card(story.disclosure()).header(title());
        Card told = switch (story.standing()) {
            case PROVEN, DRAFT -> offer(cause(card));
            case ESCALATED, RUN_AGAIN, KEPT_BACK ->
                cause(card)
                        .labelled(
                                "What " + requireNonNullElse(story.routing().owner(), "the pipeline's owner")
                                        + " has to do",
                                nextStep());
            case PROVING_AGAIN ->
                cause(card)
                        .paragraph(
                                "Something has changed since the fix was proven. It can be approved once it has been proven again.");
            case INVESTIGATING -> cause(card).paragraph("Nothing to do for now. This message will show the result.");
            case MERGED ->
                card.paragraph(request(IncidentView.Request::title))
                        .paragraph("Commit %s was merged by %s."
                                .formatted(commit(), request(IncidentView.Request::decidedBy)));
            case DECLINED ->
                cause(card)
                        .labelled(
                                "Declined by " + request(IncidentView.Request::decidedBy),
                                request(IncidentView.Request::reason))
                        .paragraph("The fault is still there, for "
                                + requireNonNullElse(story.routing().owner(), "the pipeline's owner") + " to mend.");
            case CLOSED -> card.paragraph(summary()).paragraph("Nothing is left to do.");
            case ABSORBED ->
                card.paragraph("This has the same cause as "
                        + (story.survivor().isEmpty() ? "another incident" : "incident " + story.survivor())
                        + ", and goes on there.");
        };
        return story.withActions(told, decisions()).footnote(footnote()).post(title() + ". " + summary());
    }

    Post nudge() {
        return story.nudge(title());
    }

    private String title() {
        return story.standing()
                .title(
                        story.standing() == Standing.KEPT_BACK
                                ? story.incident().project()
                                : story.incident().cause().root());
    }

    private Card cause(Card card) {
        return card.paragraph(summary())
                .labelled("Affects", story.standing() == Standing.KEPT_BACK ? "" : Words.list(story.affected()));
    }

    /** The workflow adds the next step to an escalation's summary; here it has a place of its own. */
    private String summary() {
        String summary = story.incident().cause().summary();
        for (String step : steps()) {
            summary = summary.replace(" " + step, "");
        }
        // Masked first: cutting could take away what a secret is recognised by.
        return RowValues.shorten(story.disclosure().apply(summary), MAX_CAUSE);
    }

    private List<String> steps() {
        return story.findings().stream()
                .map(Finding::nextStep)
                .filter(step -> !step.isBlank())
                .distinct()
                .toList();
    }

    private String nextStep() {
        String root = story.incident().cause().root();
        if (story.incident().couldNotBeInvestigated()) {
            return "Look into " + root + " by hand, since Pipewright could not. 'pipewright doctor' may show why.";
        }
        if (story.standing() == Standing.KEPT_BACK) {
            return "Decide on the open requests, or raise the limits in pipewright.yml.";
        }
        if (story.standing() == Standing.RUN_AGAIN) {
            return "Run " + root + " again, unless that has been done. No code needs to change.";
        }
        return steps().isEmpty() ? "Look into " + root + ", as no fix could be proven." : String.join(" ", steps());
    }

    private Card offer(Card card) {
        List<Passage> body = story.proof();
        card.labelled("The fix", request(IncidentView.Request::title));
        body.stream()
                .filter(passage -> passage.kind() == Passage.Kind.CODE)
                .findFirst()
                .ifPresent(diff -> card.code(
                        "", changedLines(story.disclosure().apply(diff.lines().get(0)))));
        body.stream()
                .filter(Passage::isTheProof)
                .forEach(proof ->
                        card.labelled("Proof", String.join("    ", proof.conditions(false)) + "\n" + verdict(body)));
        body.stream()
                .filter(passage -> passage.heading().equals("Unchecked"))
                .forEach(unchecked -> card.bullets("Unchecked", unchecked.lines()));
        return card;
    }

    /** A request opens with the cause, and then gives its verdict and says whether rules or a model found the fix. */
    private static String verdict(List<Passage> body) {
        return body.stream()
                .skip(1)
                .limit(1)
                .filter(passage -> passage.heading().isEmpty())
                .flatMap(passage -> passage.lines().stream())
                .collect(joining());
    }

    /** Each file's name and its changed lines. A reviewer is told when that is not all. */
    private static String changedLines(String diff) {
        List<String> lines = diff.lines()
                .filter(line -> line.matches("[-+].*") && !line.matches("--- (a/.*|/dev/null)"))
                .map(line -> line.replaceFirst("^\\+\\+\\+ b/", ""))
                .toList();
        String shown = lines.stream().limit(MAX_DIFF_LINES).collect(joining("\n"));
        return lines.size() <= MAX_DIFF_LINES
                ? shown
                : shown + "\n… and " + Words.count(lines.size() - (long) MAX_DIFF_LINES, "more line")
                        + " in the request";
    }

    private List<Button> decisions() {
        String ballot = Ballot.of(story).value();
        Button decline = new Button(Ballot.DECLINE, "Decline", ballot, Look.DANGER, "");
        if (story.standing() == Standing.PROVEN) {
            return List.of(
                    new Button(
                            Ballot.APPROVE,
                            "Approve and merge",
                            ballot,
                            Look.PRIMARY,
                            "Merge commit " + commit() + " into the default branch of "
                                    + story.incident().project() + "?"),
                    decline);
        }
        if (story.standing() == Standing.DRAFT) {
            return List.of(
                    new Button(
                            Ballot.APPROVE,
                            "Merge without proof",
                            ballot,
                            Look.PLAIN,
                            "Commit " + commit()
                                    + " runs, but nothing shows that its answers are right. Merge it all the same?"),
                    decline);
        }
        return story.incident().stage().awaitsItsOwner()
                ? List.of(new Button(
                        Ballot.CLOSE,
                        "Mark as handled",
                        ballot,
                        Look.PLAIN,
                        "Close this incident? If the fault comes back, a new one is opened."))
                : List.of();
    }

    private String footnote() {
        Incident incident = story.incident();
        Optional<String> branch = Optional.ofNullable(incident.result())
                .map(Incident.Result::branch)
                .filter(name -> story.standing().offersAFix());
        return Stream.of(
                        incident.project(),
                        story.routing().severity().label() + " severity",
                        story.routing().owner() == null
                                ? ""
                                : "owner " + story.routing().owner(),
                        "incident " + incident.id(),
                        branch.map(name -> name + " at " + commit()).orElse(""))
                .filter(part -> !part.isEmpty())
                .collect(joining(" · "));
    }

    private String commit() {
        return story.commit().isEmpty() ? "" : Commit.abbreviate(story.commit());
    }

    private String request(Function<IncidentView.Request, String> field) {
        return Optional.ofNullable(story.request()).map(field).orElse("");
    }
}
