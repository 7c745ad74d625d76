package dev.pipewright.orchestrator.slack;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.slack.Chat.Posted;
import dev.pipewright.integrations.slack.Post;
import dev.pipewright.integrations.slack.SlackApi;
import dev.pipewright.integrations.slack.SlackException;
import dev.pipewright.orchestrator.storage.Audit;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.workflow.Lessons;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.JdbiException;

/** Makes Slack show what the database holds. Nothing else waits for it. For one thread. */
final class Courier {
    private static final String MESSAGE = "message";
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    private final Database database;
    private final Stories stories;
    private final SlackApi api;
    private final Clock clock;
    /** When to try again the incidents that Slack refused. */
    private final Map<String, Instant> refused = new ConcurrentHashMap<>();

    /** When each last met an outage. These go last, in case it is the message itself that Slack fails on. */
    private final Map<String, Instant> stumbled = new HashMap<>();

    private Instant resumeAt = Instant.MIN;
    private Duration pause = FIRST_PAUSE;

    Courier(Database database, Stories stories, SlackApi api, Clock clock) {
        this.database = database;
        this.stories = stories;
        this.api = api;
        this.clock = clock;
    }

    void deliver() {
        database.read(tables -> {
            Ledger ledger = new Ledger(tables.handle());
            ledger.exclusively(() -> {
                ledger.enrol();
                List<Ledger.Due> queue = new ArrayList<>(ledger.due());
                queue.sort(Comparator.comparing(due -> stumbled.getOrDefault(due.incident(), Instant.MIN)));
                for (Ledger.Due due : queue) {
                    if (mayTry(due)) {
                        attempt(ledger, due);
                    }
                }
            });
            return true;
        });
    }

    /** Whether waiting would get no more into Slack. May be asked from any thread. */
    boolean isDone() {
        return database.read(tables -> {
            Ledger ledger = new Ledger(tables.handle());
            ledger.enrol();
            return ledger.due().stream().allMatch(due -> refused.containsKey(due.incident()));
        });
    }

    private boolean mayTry(Ledger.Due due) {
        Instant now = clock.instant();
        return !now.isBefore(resumeAt) && !now.isBefore(refused.getOrDefault(due.incident(), Instant.MIN));
    }

    private void attempt(Ledger ledger, Ledger.Due due) {
        try {
            String asked = stories.of(due.incident())
                    .map(story -> send(ledger, story, due.asked()))
                    .orElse(due.asked());
            ledger.markShown(due, asked);
            refused.remove(due.incident());
            stumbled.remove(due.incident());
            pause = FIRST_PAUSE;
        } catch (SlackException e) {
            if (e.isAboutTheMessage()) {
                // Whoever deleted it does not want it back.
                ledger.markShown(due, due.asked());
            } else if (e.kind() == SlackException.Kind.REFUSED) {
                setAside(ledger, due, e.getMessage() + " " + e.remedy());
            } else {
                backOff(ledger, due, e);
            }
        } catch (JdbiException databaseTrouble) {
            throw databaseTrouble;
        } catch (RuntimeException e) {
            // One incident that cannot be drawn must not silence the rest.
            setAside(ledger, due, "It could not be drawn: " + Secrets.redact(e.toString()));
        }
    }

    private void setAside(Ledger ledger, Ledger.Due due, String why) {
        report(ledger, due.incident(), why, "The message was not sent, and will be tried every minute. " + why);
        refused.put(due.incident(), clock.instant().plus(LONGEST_PAUSE));
    }

    private void backOff(Ledger ledger, Ledger.Due due, SlackException failure) {
        if (failure.pause().isZero()) {
            report(ledger, due.incident(), "outage", failure.getMessage() + " Sending will be tried again.");
        }
        stumbled.put(due.incident(), clock.instant());
        resumeAt = clock.instant().plus(failure.pause().isZero() ? pause : failure.pause());
        pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
    }

    private void report(Ledger ledger, String incident, String trouble, String text) {
        if (ledger.markTroubled(incident, trouble)) {
            new Audit(ledger.handle()).record(incident, "slack", text);
        }
    }

    /** Gives what people have now been asked for. */
    private String send(Ledger ledger, Story story, String askedBefore) {
        Messages messages = new Messages(ledger, api, story.id());
        if (Lessons.isLesson(story.id())) {
            ledger.sent(story.learnedFrom(), MESSAGE)
                    .filter(parent -> parent.ts() != null && api.app().hasBot())
                    .ifPresent(parent ->
                            messages.show(MESSAGE, parent.channel(), parent.ts(), new LessonNote(story).post()));
            return askedBefore;
        }
        if (MigrationIds.isMigration(story.id())) {
            return showMigration(messages, story, askedBefore);
        }
        Standing standing = story.standing();
        if (!api.app().hasBot()) {
            if (standing != Standing.PROVING_AGAIN && standing != Standing.INVESTIGATING) {
                messages.notifyOnce("webhook " + standing + " " + story.commit(), new Headline(story).post());
            }
            return askedBefore;
        }
        Posted parent = showHeadline(ledger, messages, story);
        if (standing.asksForSomething()
                || ledger.sent(story.id(), "detail")
                        .filter(sent -> sent.ts() != null)
                        .isEmpty()) {
            messages.show("detail", parent.channel(), parent.ts(), new Detail(story).post());
        }
        if (!standing.asksForSomething()) {
            return askedBefore;
        }
        if (!askedBefore.isEmpty() && !askedBefore.equals(standing.name())) {
            // An edit notifies nobody.
            messages.show("now " + standing, parent.channel(), parent.ts(), new Headline(story).nudge());
        }
        return standing.name();
    }

    private String showMigration(Messages messages, Story story, String askedBefore) {
        MigrationNote note = new MigrationNote(story);
        boolean asksAnew = story.standing().asksForSomething() && !note.asks().equals(askedBefore);
        if (!api.app().hasBot()) {
            if (asksAnew) {
                messages.notifyOnce("webhook " + note.asks(), note.post());
            }
        } else {
            Posted parent = messages.show(MESSAGE, api.app().channel(), null, note.post());
            if (asksAnew && !askedBefore.isEmpty()) {
                messages.show("now " + note.asks(), parent.channel(), parent.ts(), note.nudge());
            }
        }
        return asksAnew ? note.asks() : askedBefore;
    }

    /** A route's mistake must not keep an incident from everyone. */
    private Posted showHeadline(Ledger ledger, Messages messages, Story story) {
        Post post = new Headline(story).post();
        String usual = api.app().channel();
        String routed = requireNonNullElse(story.routing().channel(), usual);
        try {
            return messages.show(MESSAGE, routed, null, post);
        } catch (SlackException e) {
            if (!e.isAboutTheChannel()
                    || routed.equals(usual)
                    || ledger.sent(story.id(), MESSAGE).isPresent()) {
                throw e.in(routed);
            }
            Posted posted = messages.show(MESSAGE, usual, null, post);
            report(
                    ledger,
                    story.id(),
                    routed,
                    "Posted in %s instead. %s %s".formatted(usual, e.in(routed).getMessage(), e.remedy()));
            return posted;
        }
    }
}
