package dev.pipewright.orchestrator.retention;

import static dev.pipewright.orchestrator.storage.TestDatabase.DATABASE;
import static dev.pipewright.orchestrator.storage.TestDatabase.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.orchestrator.intake.Intake;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.standins.GitServer;
import dev.pipewright.orchestrator.storage.TestDatabase;
import dev.pipewright.orchestrator.workflow.Stage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetentionTest {
    private static final Periods PERIODS =
            new Periods(Duration.ofDays(90), Duration.ofDays(400), Duration.ofDays(7), Duration.ofDays(30));

    @TempDir
    Path folder;

    private GitServer origin;
    private Projects projects;

    @BeforeEach
    void watchAMirror() {
        TestDatabase.empty();
        origin = new GitServer(
                Tree.empty().withText("pipewright.yml", "kind: sql\nsources: data\n"), folder.resolve("shop"));
        projects = new Site(List.of(folder.resolve("shop").toUri().toString()), folder.resolve("data"), Map.of())
                .open("scratch");
    }

    @AfterEach
    void close() {
        projects.first().git().close();
        origin.close();
    }

    @Test
    void eventsGoWithTheirClosedIncidentAndAreRecognisedForLonger() {
        incident("open", Stage.WITH_OWNER, 500);
        incident("recent", Stage.MERGED, 80);
        incident("old", Stage.MERGED, 100);
        incident("ancient", Stage.RESOLVED, 500);
        TestDatabase.execute(
                "insert into dead_letters (at, origin, reason, value, headers) values (now() - interval '100 days', 'old', '', '', ''), (now(), 'new', '', '', '')");

        new Retention(DATABASE, projects, PERIODS).sweepIfDue();

        assertThat(texts("select incident from signals")).containsExactlyInAnyOrder("open", "recent");
        assertThat(texts("select origin from dead_letters")).containsExactly("new");
        assertThat(DATABASE.read(tables -> tables.incidents().page(Long.MAX_VALUE, 10)).stream()
                        .map(stored -> IncidentView.of(stored, DATABASE).events()))
                .containsExactly(1L, 1L, 1L, 1L);
        assertThat(Stream.of("open", "recent", "old", "ancient").filter(RetentionTest::isNew))
                .containsExactly("ancient");

        incident("later", Stage.MERGED, 100);
        new Retention(DATABASE, projects, PERIODS).sweepIfDue();
        assertThat(texts("select incident from signals"))
                .as("another node in the same hour")
                .contains("later");
    }

    @Test
    void onlyOurOwnBranchesOfIncidentsThatAreLongOverGo() {
        incident("open", Stage.IN_REVIEW, 100);
        incident("recent", Stage.MERGED, 1);
        incident("old", Stage.MERGED, 8);
        GitRepository git = projects.first().git();
        String ours =
                git.commits().commit(git.base(), git.commits().tree(git.base()).withText("a.sql", "select 1"), "Try");
        Stream.of("open/work", "recent/work", "unknown/work", "old/work", "old/test-1")
                .forEach(branch -> git.setBranch("pipewright/" + branch, ours));
        origin.commit("pipewright/old/work", "a.sql", "select 2");

        new Retention(DATABASE, projects, PERIODS).sweep();

        assertThat(origin.repository().branches("pipewright/"))
                .containsExactlyInAnyOrder(
                        "pipewright/open/work",
                        "pipewright/recent/work",
                        "pipewright/unknown/work",
                        "pipewright/old/work");
    }

    @Test
    void aCloneGoesWhenItsRepositoryHasLongNotBeenWatched() throws IOException {
        Path all = folder.resolve("data/projects");
        Stream.of("former/repository.git", "former/snapshots", "paused/repository.git")
                .map(all::resolve)
                .forEach(Folders::create);
        for (String old : List.of("former/repository.git", "former/snapshots", "shop/repository.git")) {
            Files.setLastModifiedTime(
                    all.resolve(old), FileTime.from(Instant.now().minus(Duration.ofDays(31))));
        }

        new DiskRetention(folder.resolve("data"), projects, PERIODS.clones()).sweep();

        assertThat(all.resolve("former").toFile().list()).containsExactly("snapshots");
        assertThat(all.resolve("paused/repository.git")).exists();
        assertThat(all.resolve("shop/repository.git")).exists();
    }

    /** With one event of the same name and age. */
    private static void incident(String id, Stage stage, int days) {
        TestDatabase.addIncident(id, "shop", stage);
        assertThat(isNew(id)).isTrue();
        TestDatabase.execute("""
                with aged as (update incidents set updated_at = now() - interval '%1$d days' where id = '%2$s'),
                    event as (update inbox set received_at = now() - interval '%1$d days' where event_id = '%2$s' returning key)
                update signals set grouped = true, incident = '%2$s', fingerprint = 'f' where event_key = (select key from event)""".formatted(days, id));
    }

    private static boolean isNew(String id) {
        return new Intake(DATABASE)
                        .accept(List.of(
                                new Event("test", id, List.of(new Signal.PipelineFailed("orders", null, "Failed")))))
                == 1;
    }
}
