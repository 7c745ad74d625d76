package dev.pipewright.orchestrator.faults;

import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.endtoend.Repo;
import dev.pipewright.orchestrator.faults.Tripwire.Moment;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;

/** One seed: a pipeline breaks, its alerts arrive, a fault strikes, a person ends the incident, and all is checked. */
final class Run {
    private static final int MOST_EVENTS = 30;

    private final Rig rig;
    private final long seed;
    private final Fault fault;
    private final Random random;
    private final Moment moment;
    private final Set<String> accepted = new HashSet<>();
    private final Witness witness;
    private final Tripwire tripwire;
    private String proof = "proven";
    private final FutureTask<Boolean> sabotage;

    Run(Rig rig, long seed) throws IOException, SQLException {
        this.rig = rig;
        this.seed = seed;
        fault = Fault.of(seed);
        // Neighbouring seeds would begin alike.
        random = new Random(new java.util.SplittableRandom(seed).nextLong());
        moment = fault.moment(seed, random);
        witness = new Witness(rig);
        tripwire = new Tripwire(moment);
        Saboteur saboteur = new Saboteur(rig, new Random(random.nextLong()), tripwire);
        sabotage = new FutureTask<>(() -> {
            try {
                saboteur.cause(fault);
                return true;
            } finally {
                tripwire.release();
            }
        });
    }

    Moment moment() {
        return moment;
    }

    /** Gives the number of distinct events, or throws what was lost, repeated or left. */
    int carryOut() throws InterruptedException {
        fault.trouble().pushTo(rig.forge, seed);
        rig.forge.wire.beforeAnswering = tripwire;
        rig.slack.beforeAnswering = tripwire;
        Thread saboteur = new Thread(sabotage, "saboteur");
        saboteur.start();
        try {
            tripwire.awaitOpening();
            sendTheFirstAlerts();
            await("the incident waits for a person", this::isOfferedOrElseAlert);
            await("the person's decision has ended it", this::isEndedOrElseDecide);
            await("the fault is over", sabotage::isDone);
            check();
            return accepted.size();
        } finally {
            saboteur.interrupt();
            saboteur.join(60_000);
        }
    }

    private boolean expectsAFix() {
        return fault.trouble() == Trouble.RENAMED_COLUMN;
    }

    /** Each comes up to three times, and the consequence may come before its cause. */
    private void sendTheFirstAlerts() {
        List<Integer> deliveries = new ArrayList<>();
        for (int event = 0; event < 4; event++) {
            deliveries.addAll(Collections.nCopies(1 + random.nextInt(3), event));
        }
        Collections.shuffle(deliveries, random);
        deliveries.forEach(this::send);
    }

    /** Like any sender, it tries until it is acknowledged. */
    private void send(int number) {
        String id = seed + "-" + number;
        String event = Repo.failure(id, number % 2 == 0 ? "stg_sales" : "takings", fault.trouble().error);
        boolean overKafka = random.nextBoolean();
        await("event " + id + " is accepted", () -> {
            if (overKafka) {
                rig.bus().send(List.of(Message.ofText(Topics.SIGNALS, "", event)));
            }
            return overKafka || rig.front().send("POST", "/api/events", event) == 202;
        });
        accepted.add(id);
    }

    /** Alerts keep coming during the work, so that some meet the fault. */
    private boolean isOfferedOrElseAlert() throws IOException, SQLException {
        if (expectsAFix() && witness.requests().isEmpty() && accepted.size() < MOST_EVENTS) {
            send(accepted.size());
        }
        // In this order: a signal that is grouped between the two looks may bring new work.
        if (witness.signals().size() < accepted.size()
                || !witness.unfinishedWork().isEmpty()) {
            return false;
        }
        Evidence.Incident incident = witness.incidents().get(0);
        boolean isOffered = incident.stage().equals("in_review");
        if (!expectsAFix()) {
            // Undoing the query is a fair offer, and so is leaving it to its owner.
            proof = isOffered ? incident.proof() : "";
        }
        if (!(isOffered || (!expectsAFix() && incident.stage().equals("with_owner")))
                || !witness.mentions(incident.id(), fault.trouble().diagnosis)) {
            throw new AssertionError("It came to rest as " + incident + ": " + witness.account(incident.id()));
        }
        return witness.posts().size() >= 2;
    }

    private boolean isEndedOrElseDecide() throws IOException, InterruptedException, SQLException {
        Evidence.Incident incident = witness.incidents().get(0);
        String path = "/api/incidents/" + incident.id();
        if (incident.stage().equals("in_review")) {
            String commit = witness.requests().get(0).head;
            rig.front().send("POST", path + "/approve", Json.write(Map.of("by", "reviewer-a", "commit", commit)));
        } else if (incident.stage().equals("with_owner")) {
            rig.front().send("POST", path + "/close", Json.write(Map.of("by", "reviewer-a")));
        }
        return incident.stage().equals("merged") || incident.stage().equals("resolved");
    }

    /** What is late may still come; what is doubled or lost stays so. */
    private void check() {
        AtomicReference<List<String>> breaches = new AtomicReference<>(List.of());
        try {
            await("all guarantees hold", () -> {
                breaches.set(Checker.breaches(witness.evidence(proof, accepted)));
                return breaches.get().isEmpty();
            });
        } catch (AssertionError e) {
            throw new AssertionError(e.getMessage() + "\n" + String.join("\n", breaches.get()), e);
        }
    }

    private void await(String what, Callable<Boolean> condition) {
        Waiting.until(what, () -> {
            requireASoundRig();
            boolean holds = condition.call();
            requireASoundRig();
            return holds;
        });
    }

    private void requireASoundRig() throws InterruptedException {
        if (sabotage.isDone()) {
            try {
                sabotage.get();
            } catch (ExecutionException e) {
                throw new AssertionError("The fault was not caused and ended as planned: " + e.getCause(), e);
            }
            rig.nodes.forEach(Node::requireAlive);
        }
    }
}
