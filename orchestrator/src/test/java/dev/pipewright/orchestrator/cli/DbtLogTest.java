package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Signal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DbtLogTest {
    private static final String GAVE_UP =
            "[error] [MainThread]: Encountered an error:\nCompilation Error\n  unknown tag 'endmacor'";

    @TempDir
    Path project;

    private final List<String> notices = new ArrayList<>();

    @Test
    void aRunThatWroteNoResultsIsReadFromTheLog() throws IOException {
        log(run("first", "build", "Done.") + run("second", "build --select a", GAVE_UP));
        List<Signal> withNoFile = signals();
        writeResults("first");
        log(run("first", "build", "Done.") + run("second", "build --select a", GAVE_UP));

        assertThat(signals())
                .isEqualTo(withNoFile)
                .singleElement()
                .isInstanceOfSatisfying(
                        Signal.PipelineFailed.class,
                        failed -> assertThat(failed.error()).endsWith("'endmacor'"));
        assertThat(notices).hasSize(2).allMatch(notice -> notice.contains("logs/dbt.log"));
    }

    @Test
    void theResultsStandAfterAnEarlierFailureOrThatOfACommandThatBuildsNothing() throws IOException {
        writeResults("second");
        String built = run("first", "build", GAVE_UP) + run("second", "build", "Done.");

        for (String text : List.of(built, built + run("third", "ls", GAVE_UP), run("second", "build", GAVE_UP))) {
            log(text);
            assertThat(signals()).containsExactly(new Signal.PipelineSucceeded("model.p.a", "second"));
        }
        assertThat(notices).isEmpty();
    }

    @Test
    void ofTheLogItselfOnlyTheLastBuildCounts() throws IOException {
        String earlier = run("first", "build", "[error] [MainThread]: Failure in model old (models/old.sql)");
        log(earlier
                + run("second", "run", "[error] [MainThread]: Failure in model new (models/new.sql)")
                + run("third", "ls", GAVE_UP));

        assertThat(EventFiles.read(List.of(project.resolve("logs/dbt.log")), notices::add)
                        .events()
                        .get(0)
                        .signals())
                .map(Signal::subject)
                .containsExactly("new");
    }

    private List<Signal> signals() {
        return EventFiles.read(List.of(project.resolve("target/run_results.json")), notices::add)
                .events()
                .get(0)
                .signals();
    }

    private static String run(String id, String command, String end) {
        return """

                %1$s 03:33:07.090301 | %2$s %1$s
                \033[0m03:33:07.091815 [debug] [MainThread]: running dbt with arguments {'invocation_command': 'dbt %3$s'}
                \033[0m03:33:08.000000 %4$s
                \033[0m03:33:09.000000 [debug] [MainThread]: Flushing usage events
                """.formatted("=".repeat(30), id, command, end);
    }

    private void log(String text) throws IOException {
        Files.writeString(Files.createDirectories(project.resolve("logs")).resolve("dbt.log"), text);
    }

    private void writeResults(String id) throws IOException {
        Files.writeString(
                Files.createDirectories(project.resolve("target")).resolve("run_results.json"), """
                {"metadata": {"invocation_id": "%s"}, "results": [{"unique_id": "model.p.a", "status": "success"}]}""".formatted(id));
    }
}
