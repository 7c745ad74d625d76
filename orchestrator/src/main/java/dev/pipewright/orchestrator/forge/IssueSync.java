package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.integrations.forge.HostIssues;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issue.Status;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One pass over an issue on a hosted forge. A change is a person's when it is none that we made, whoever's account made it. */
record IssueSync(Exchange exchange) {
    /** For a forge whose clock is behind ours. */
    private static final Duration SKEW = Duration.ofHours(1);

    void run() {
        if (!exchange.exists()) {
            create(issue());
        }
        if (exchange.exists()) {
            HostIssues.Seen seen = issues().read(exchange.number());
            new Commands(exchange).obey();
            hear(seen);
            write(issue(), seen);
        }
    }

    private void create(Issue issue) {
        String title = exchange.text().title(issue.title());
        String body = exchange.body(issue.body(), List.of());
        exchange.keep(
                rows -> rows.mayBe(exchange.item(), issue.status() == Status.CLOSED ? Status.OPEN : issue.status()));
        exchange.create(
                tried -> issues().find(exchange.marker(), tried.minus(SKEW)),
                issue.status() != Status.CLOSED,
                () -> issues().open(title, body, List.of(HostIssues.LABEL, labelOf(issue.status()))),
                title,
                body);
    }

    private void hear(HostIssues.Seen seen) {
        Set<Status> known = exchange.known();
        long number = exchange.number();
        if (!seen.open() && !known.contains(Status.CLOSED)) {
            follow(exchange.named(issues().whoSetOpen(number, false), "closed the issue"), Status.CLOSED);
        } else if (seen.open() && known.equals(Set.of(Status.CLOSED))) {
            follow(exchange.named(issues().whoSetOpen(number, true), "opened the issue again"), Status.OPEN);
        } else if (seen.open()) {
            statusesIn(seen)
                    .filter(status -> !known.contains(status))
                    .reduce((earlier, later) -> later)
                    .ifPresent(status -> follow(
                            exchange.named(issues().whoLabelled(number, labelOf(status)), "labelled the issue"),
                            status));
        }
    }

    private void follow(String account, Status status) {
        if (!exchange.allows(account)) {
            return;
        }
        Optional<String> words = new Commands(exchange).lastWordsOf(account);
        exchange.git().refresh();
        exchange.decide(account, decisions -> {
            BuiltInIssues.label(decisions.tables(), exchange.item().row(), status);
            new ItemRows(decisions.tables().handle()).mayBe(exchange.item(), status);
            if (decisions
                    .tables()
                    .incidents()
                    .find(decisions.incident())
                    .orElseThrow()
                    .stage()
                    .isOpen()) {
                steer(decisions, status, words);
            }
        });
    }

    /** The gate wants everything downstream to run, so one finding that is not wanted ends the fix for all. */
    private void steer(Decisions decisions, Status status, Optional<String> words) {
        switch (status) {
            case OPEN, IN_ANALYSIS, READY_FOR_TESTING -> decisions.retry("", exchange.git());
            case ESCALATED -> decisions.publish(new ForgeEvent.IssueEscalated());
            case REJECTED -> decisions.reject(words.orElse(""));
            case CLOSED -> {
                if (decisions.rows().lockOpen(decisions.incident()).isPresent()) {
                    decisions.decline(words.orElse("Its issue was closed without a reason."));
                } else {
                    decisions.publish(new ForgeEvent.IssuesClosed());
                }
            }
        }
    }

    private void write(Issue issue, HostIssues.Seen seen) {
        exchange.show(exchange.text().title(issue.title()), exchange.body(issue.body(), List.of()));
        issue.comments().forEach(exchange::say);
        boolean open = issue.status() != Status.CLOSED;
        Set<String> add =
                open && !seen.labels().contains(labelOf(issue.status())) ? Set.of(labelOf(issue.status())) : Set.of();
        Set<String> remove = statusesIn(seen)
                .filter(status -> status != issue.status())
                .map(IssueSync::labelOf)
                .collect(Collectors.toSet());
        exchange.keep(rows -> rows.mayBe(exchange.item(), issue.status()));
        if (!add.isEmpty() || !remove.isEmpty()) {
            issues().relabel(exchange.number(), add, remove);
        }
        if (open != seen.open()) {
            issues().setOpen(exchange.number(), open);
        }
        exchange.keep(rows -> rows.is(exchange.item(), issue.status()));
    }

    private static Stream<Status> statusesIn(HostIssues.Seen seen) {
        return Stream.of(Status.values())
                .filter(status -> status != Status.CLOSED && seen.labels().contains(labelOf(status)));
    }

    private static String labelOf(Status status) {
        return HostIssues.LABEL + ":" + status.label();
    }

    private Issue issue() {
        return new BuiltInIssues(exchange.database())
                .of(exchange.item().incident()).stream()
                        .filter(issue -> issue.number() == exchange.item().row())
                        .findFirst()
                        .orElseThrow();
    }

    private HostIssues issues() {
        return exchange.host().issues();
    }
}
