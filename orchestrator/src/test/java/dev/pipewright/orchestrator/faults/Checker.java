package dev.pipewright.orchestrator.faults;

import dev.pipewright.orchestrator.faults.Evidence.Incident;
import dev.pipewright.orchestrator.faults.Evidence.Item;
import dev.pipewright.orchestrator.faults.Evidence.Post;
import dev.pipewright.orchestrator.faults.Evidence.Signal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Holds a run's evidence to the guarantees. */
final class Checker {
    private final Evidence evidence;
    private final List<String> breaches = new ArrayList<>();

    private Checker(Evidence evidence) {
        this.evidence = evidence;
    }

    static List<String> breaches(Evidence evidence) {
        Checker checker = new Checker(evidence);
        if (evidence.incidents().size() != 1) {
            return List.of("One cause has the incidents " + evidence.incidents());
        }
        Incident incident = evidence.incidents().get(0);
        checker.checkEvents(incident);
        checker.checkOutcome(incident);
        checker.checkForge();
        checker.checkSlack(incident);
        evidence.unfinished().forEach(left -> checker.require(false, "Left behind: " + left));
        return checker.breaches;
    }

    private void checkEvents(Incident incident) {
        require(!evidence.accepted().isEmpty(), "No event was accepted");
        for (String event : evidence.accepted()) {
            List<String> homes = evidence.signals().stream()
                    .filter(signal -> signal.event().equals(event))
                    .map(Signal::incident)
                    .toList();
            require(homes.equals(List.of(incident.id())), "Event " + event + " is counted in " + homes);
        }
    }

    private void checkOutcome(Incident incident) {
        List<Item> requests = evidence.requests();
        if (!evidence.proof().isEmpty()) {
            require(
                    incident.stage().equals("merged") && incident.proof().equals(evidence.proof()),
                    "No " + evidence.proof() + " fix was merged: " + incident);
            require(
                    requests.size() == 1
                            && requests.get(0).isMerged()
                            && requests.get(0).name().contains(incident.id()),
                    "Not exactly its one merged request: " + requests);
        } else {
            require(incident.stage().equals("resolved"), "It is not resolved: " + incident);
            require(requests.isEmpty(), "A request without a fix: " + requests);
        }
    }

    private void checkForge() {
        List<Item> issues = evidence.issues();
        require(issues.size() == 1 && !issues.get(0).isOpen(), "Not exactly one closed issue: " + issues);
        Stream.concat(issues.stream(), evidence.requests().stream())
                .forEach(item -> requireDistinct(item.comments(), "A comment was posted twice: "));
    }

    private void checkSlack(Incident incident) {
        List<Post> threads =
                evidence.posts().stream().filter(Post::startsAThread).toList();
        require(
                threads.size() == 1
                        && threads.get(0).marker().startsWith(incident.id())
                        && !threads.get(0).hasButtons(),
                "Not exactly its one, finished Slack thread: " + threads);
        List<String> markers = evidence.posts().stream().map(Post::marker).toList();
        require(markers.contains(incident.id() + "/detail"), "The thread lacks its detail: " + markers);
        requireDistinct(markers, "A Slack message was posted twice: ");
    }

    private void requireDistinct(List<String> all, String breach) {
        all.stream().distinct().forEach(one -> require(Collections.frequency(all, one) == 1, breach + one));
    }

    private void require(boolean holds, String breach) {
        if (!holds) {
            breaches.add(breach);
        }
    }
}
