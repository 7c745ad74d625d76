package dev.pipewright.orchestrator.faults;

import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;

/** Causes a fault, and later ends it as an operator or a supervisor would. It never repairs what Pipewright stores. */
record Saboteur(Rig rig, Random random, Tripwire tripwire) {
    void cause(Fault fault) throws IOException, InterruptedException, SQLException {
        int requests = rig.forge.requests().size();
        tripwire.awaitTheMoment();
        switch (fault) {
            case KILL_AFTER_EFFECT -> {
                rig.front().kill();
                tripwire.release();
                Waiting.until(
                        "its children have ended by themselves",
                        () -> Leftovers.processes(rig.folder, Set.of()).isEmpty());
                rig.front().start();
            }
            case ORCHESTRATOR_KILL -> restart(rig.front());
            case KILL_AT_RANDOM -> {
                rig.front().kill();
                // The next start is cut short too.
                rig.front().launch();
                pause(500, 6_000);
                rig.front().kill();
                // A known limit: a kill while DuckDB is being loaded leaves the copy of its library.
                Folders.list(rig.front().temporary()).stream()
                        .filter(file -> file.toString().matches(".*/libduckdb_java\\d+\\.so"))
                        .forEach(Folders::delete);
                rig.front().start();
            }
            case KILL_WITH_POSTGRES -> {
                rig.killPostgres();
                restart(rig.front());
            }
            case POSTGRES_KILL -> rig.killPostgres();
            case FORGE_OUTAGE -> {
                rig.forge.wire.isDown = true;
                pause(7_000, 10_000);
                rig.forge.wire.isDown = false;
            }
            case SLACK_OUTAGE -> {
                rig.slack.isDown = true;
                int calls = rig.slack.calls().size();
                tripwire.release();
                Waiting.until(
                        "Slack has refused two calls", () -> rig.slack.calls().size() >= calls + 2);
                rig.slack.isDown = false;
            }
            case MODEL_OUTAGE -> {
                rig.modelRefusals.set(0);
                rig.isModelDown = true;
                tripwire.release();
                Waiting.until(
                        "the model was asked, and a request came without it",
                        () -> rig.modelRefusals.get() > 0
                                && rig.forge.requests().size() > requests);
                rig.isModelDown = false;
            }
            case SHUFFLED_MESSAGES -> {
                tripwire.release();
                Waiting.until("a request came", () -> {
                    rig.bus().send(shuffledAnnouncements());
                    return rig.forge.requests().size() > requests;
                });
            }
            case HUNG_REPLAY, REPLAY_OUT_OF_MEMORY -> tripwire.release();
            case FULL_DISK -> fillTheDisk();
            case WORKER_KILL -> restart(holderOf(heldTask()));
            case WORKER_PAUSE -> freezePastItsLease();
            case KAFKA_RESTART -> {
                rig.stopKafka();
                pause(1_000, 6_000);
                rig.startKafka();
            }
            case DATABASE_RESTART -> {
                rig.killPostgres();
                pause(1_000, 12_000);
                rig.startOutsideDatabase();
            }
        }
    }

    private void restart(Node node) throws IOException {
        node.kill();
        tripwire.release();
        node.start();
    }

    /** With no byte left, the embedded Kafka ends the process. With a few megabytes it must live. */
    private void fillTheDisk() throws IOException, InterruptedException {
        boolean toTheLastByte = random.nextBoolean();
        rig.disk.fill(toTheLastByte ? 0 : 12);
        pause(7_000, 10_000);
        rig.disk.makeRoom();
        pause(2_000, 2_001);
        if (toTheLastByte && !rig.front().process().isAlive()) {
            rig.front().start();
        }
    }

    private void freezePastItsLease() throws IOException, InterruptedException, SQLException {
        List<String> task = heldTask();
        Node worker = holderOf(task);
        worker.signal("STOP");
        try {
            tripwire.release();
            Waiting.until(
                    "the other worker has taken the task",
                    () -> rig.rows(
                                    "select id from tasks where id::text = ? and lease_owner = ?",
                                    task.get(0),
                                    task.get(1))
                            .isEmpty());
            pause(0, 4_000);
        } finally {
            worker.signal("CONT");
        }
    }

    /** Its id and its holder's. */
    private List<String> heldTask() throws IOException, SQLException {
        return rig.rows("select id, lease_owner from tasks where lease_owner is not null order by id")
                .get(0);
    }

    private Node holderOf(List<String> task) throws IOException {
        for (Node node : rig.nodes) {
            if (node.id().equals(task.get(1))) {
                return node;
            }
        }
        throw new AssertionError("No node holds task " + task);
    }

    /** Of tasks and forge events that are done, under way and still to come. */
    private List<Message> shuffledAnnouncements() throws IOException, SQLException {
        List<Message> messages = new ArrayList<>();
        for (String topic : List.of(Topics.TASKS, Topics.FORGE_EVENTS)) {
            String sequence = topic.equals(Topics.TASKS) ? "tasks_id_seq" : "forge_events_id_seq";
            long last = Long.parseLong(
                    rig.rows("select last_value from " + sequence).get(0).get(0));
            LongStream.rangeClosed(Math.max(1, last - 6), last + 2)
                    .forEach(id -> messages.add(Message.ofText(topic, "", "" + id)));
        }
        Collections.shuffle(messages, random);
        return messages;
    }

    private void pause(int leastMillis, int mostMillis) throws InterruptedException {
        Thread.sleep(random.nextInt(leastMillis, mostMillis));
    }
}
