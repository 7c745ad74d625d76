package dev.pipewright.orchestrator.faults;

import dev.pipewright.orchestrator.faults.Rig.Layout;
import dev.pipewright.orchestrator.faults.Tripwire.Moment;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** What goes wrong around Pipewright in a run. */
enum Fault {
    KILL_AFTER_EFFECT(Layout.SINGLE),
    KILL_AT_RANDOM(Layout.SINGLE),
    KILL_WITH_POSTGRES(Layout.SINGLE),
    POSTGRES_KILL(Layout.SINGLE),
    FORGE_OUTAGE(Layout.SINGLE),
    SLACK_OUTAGE(Layout.SINGLE),
    MODEL_OUTAGE(Layout.SINGLE),
    SHUFFLED_MESSAGES(Layout.SINGLE),
    HUNG_REPLAY(Layout.SINGLE),
    REPLAY_OUT_OF_MEMORY(Layout.SINGLE),
    FULL_DISK(Layout.SMALL_DISK),
    WORKER_KILL(Layout.CLUSTER),
    WORKER_PAUSE(Layout.CLUSTER),
    ORCHESTRATOR_KILL(Layout.CLUSTER),
    KAFKA_RESTART(Layout.CLUSTER),
    DATABASE_RESTART(Layout.CLUSTER);

    /** Seeds go round this, so any twenty in a row have every fault. */
    private static final List<Fault> DECK = List.of(
            KILL_AFTER_EFFECT,
            POSTGRES_KILL,
            FORGE_OUTAGE,
            SLACK_OUTAGE,
            MODEL_OUTAGE,
            SHUFFLED_MESSAGES,
            HUNG_REPLAY,
            REPLAY_OUT_OF_MEMORY,
            KILL_AFTER_EFFECT,
            KILL_AT_RANDOM,
            KILL_WITH_POSTGRES,
            POSTGRES_KILL,
            FORGE_OUTAGE,
            KILL_AFTER_EFFECT,
            FULL_DISK,
            WORKER_KILL,
            WORKER_PAUSE,
            ORCHESTRATOR_KILL,
            KAFKA_RESTART,
            DATABASE_RESTART);

    private static final String PUSH = "POST .*/git-receive-pack";
    private static final List<Moment> EFFECTS = List.of(
            Moment.after("POST .*/pulls", 1),
            Moment.after("chat.postMessage", 1),
            Moment.after("POST .*/issues", 1),
            Moment.after("PUT .*/merge", 1),
            Moment.after("POST .*/comments", 1),
            Moment.after("chat.postMessage", 2),
            Moment.after(PUSH, 1),
            Moment.after("POST .*/statuses/.*", 1),
            Moment.after(PUSH, 5),
            Moment.after("PATCH .*/issues/\\d+", 1),
            Moment.after(PUSH, 2),
            Moment.after("chat.update", 1),
            Moment.after(PUSH, 4),
            Moment.after(PUSH, 6),
            Moment.after(PUSH, 3));

    /** Fewer than any run makes. */
    private static final int CALLS = 30;

    final Layout layout;

    Fault(Layout layout) {
        this.layout = layout;
    }

    static Fault of(long seed) {
        return DECK.get(Math.floorMod(seed - 1, DECK.size()));
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    Trouble trouble() {
        return switch (this) {
            case HUNG_REPLAY -> Trouble.ENDLESS_QUERY;
            case REPLAY_OUT_OF_MEMORY -> Trouble.HUGE_QUERY;
            default -> Trouble.RENAMED_COLUMN;
        };
    }

    Moment moment(long seed, Random random) {
        return switch (this) {
            case KILL_AFTER_EFFECT, ORCHESTRATOR_KILL -> EFFECTS.get(turn(seed) % EFFECTS.size());
            // Only a worker pushes, and only while it holds a task.
            case WORKER_KILL, WORKER_PAUSE -> Moment.after(PUSH, 1 + turn(seed) % 5);
            case SLACK_OUTAGE, MODEL_OUTAGE, SHUFFLED_MESSAGES, HUNG_REPLAY, REPLAY_OUT_OF_MEMORY -> Moment.START;
            default -> new Moment(".*", random.nextInt(CALLS), 1 + random.nextInt(300));
        };
    }

    /** How many smaller seeds have this fault. */
    private int turn(long seed) {
        int place = Math.floorMod(seed - 1, DECK.size());
        return (int) ((seed - 1) / DECK.size() % EFFECTS.size()) * Collections.frequency(DECK, this)
                + Collections.frequency(DECK.subList(0, place), this);
    }
}
