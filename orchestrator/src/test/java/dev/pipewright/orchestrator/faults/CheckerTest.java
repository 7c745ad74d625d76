package dev.pipewright.orchestrator.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.orchestrator.faults.Evidence.Incident;
import dev.pipewright.orchestrator.faults.Evidence.Item;
import dev.pipewright.orchestrator.faults.Evidence.Post;
import dev.pipewright.orchestrator.faults.Evidence.Signal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CheckerTest {
    private static final String BRANCH = "pipewright/i1/work";

    private final List<Signal> signals = new ArrayList<>(List.of(new Signal("a", "i1"), new Signal("b", "i1")));
    private final List<Incident> incidents = new ArrayList<>(List.of(new Incident("i1", "merged", "proven")));
    private final List<Item> requests = new ArrayList<>(List.of(new Item(BRANCH, false, true, List.of())));
    private final List<Item> issues = new ArrayList<>(List.of(new Item("Renamed", false, false, List.of("x", "y"))));
    private final List<Post> posts =
            new ArrayList<>(List.of(new Post("i1/message", true, false), new Post("i1/detail", false, false)));
    private final List<String> unfinished = new ArrayList<>();

    @Test
    void theLossOrRepetitionOfAnythingIsABreach() {
        assertThat(breaches(true)).isEmpty();
        List.of(signals, incidents, requests, issues, posts).forEach(this::assertEachCounts);
    }

    @Test
    void soIsAnythingThatEndedWrongly() {
        assertBreach(signals, new Signal("a", "i2"), "Event a");
        assertBreach(incidents, new Incident("i1", "testing", "proven"), "No proven fix");
        assertBreach(incidents, new Incident("i1", "merged", "unproven"), "No proven fix");
        assertBreach(requests, new Item(BRANCH, true, false, List.of()), "request");
        assertBreach(requests, new Item("pipewright/i0/work", false, true, List.of()), "request");
        assertBreach(issues, new Item("Renamed", true, false, List.of()), "issue");
        assertBreach(issues, new Item("Renamed", false, false, List.of("x", "x")), "twice");
        assertBreach(posts, new Post("i1/message", true, true), "Slack thread");
        assertThat(breaches(false)).hasSize(2);
        unfinished.add("process 1");
        assertThat(breaches(true)).containsExactly("Left behind: process 1");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aProcessIsFoundByItsFolder(@TempDir Path folder) throws IOException {
        Process stray =
                new ProcessBuilder("sleep", "60").directory(folder.toFile()).start();
        try {
            assertThat(Leftovers.processes(folder.toRealPath(), Set.of()))
                    .singleElement()
                    .asString()
                    .contains("" + stray.pid());
            assertThat(Leftovers.processes(folder.toRealPath(), Set.of(stray.toHandle())))
                    .isEmpty();
        } finally {
            stray.destroyForcibly();
        }
    }

    private <T> void assertEachCounts(List<T> things) {
        for (int at = 0; at < things.size(); at++) {
            T thing = things.remove(at);
            assertThat(breaches(true)).as("without %s", thing).isNotEmpty();
            things.addAll(at, List.of(thing, thing));
            assertThat(breaches(true)).as("with %s twice", thing).isNotEmpty();
            things.remove(at);
        }
    }

    private <T> void assertBreach(List<T> things, T wrong, String breach) {
        T right = things.set(0, wrong);
        assertThat(breaches(true)).singleElement().asString().contains(breach);
        things.set(0, right);
    }

    private List<String> breaches(boolean expectsAFix) {
        return Checker.breaches(new Evidence(
                expectsAFix ? "proven" : "",
                Set.of("a", "b"),
                signals,
                incidents,
                requests,
                issues,
                posts,
                unfinished));
    }
}
