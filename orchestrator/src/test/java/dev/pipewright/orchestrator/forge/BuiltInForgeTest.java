package dev.pipewright.orchestrator.forge;

import static dev.pipewright.orchestrator.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.scheduling.Jobs;
import dev.pipewright.orchestrator.scheduling.Worker;
import dev.pipewright.orchestrator.standins.GitServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuiltInForgeTest extends ForgeContract {
    private GitServer origin;

    @BeforeEach
    void watchAFolder(@TempDir Path folder) {
        origin = new GitServer(Rig.FILES, folder.resolve("pipelines"));
        rig = new Rig(folder.resolve("pipelines/.git").toString(), Map.of(), folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        rig.close();
        origin.close();
    }

    @Test
    void aMergeByHandIsKeptWithWhatThePersonAddedWhichWasNeverProven() {
        rig.offer("select 1");
        String theirs = push(Rig.WORK, Rig.MODEL, "select 2");
        origin.repository().fastForwardDefault(theirs);

        assertThat(rig.poll()).endsWith("git: Approved and merged request 1.");
        assertThat(rig.request().mergedCommit()).isEqualTo(theirs);
        assertThat(rig.request().reason()).endsWith("was never proven.");
    }

    @Test
    void aCommandThatFailsIsNotedAndEscalatesNothing() {
        long task = Rig.DATABASE.write(tables -> {
            tables.tasks().dispatch(Rig.INCIDENT, 1, new Job.RunCommand("explain", ""));
            return tables.handle()
                    .select("update tasks set claims = 9 returning id")
                    .mapTo(Long.class)
                    .one();
        });
        Jobs jobs = new Jobs(Rig.DATABASE, new Projects(List.of(rig.project())), Registry.builtIn());

        try (Worker worker = new Worker(Rig.DATABASE, jobs, "worker", 1)) {
            worker.receive(List.of(
                    new Subscription.Delivery(Message.ofText(Topics.TASKS, "", Long.toString(task)), "tasks/0/0")));
            await().untilAsserted(() -> assertThat(rig.audit()).anyMatch(line -> line.contains("not tried again")));
        }

        assertThat(rig.tick()).isEmpty();
    }

    @Override
    GitServer origin() {
        return origin;
    }

    @Override
    String push(String branch, String path, String text) {
        return origin.commit(branch, path, text);
    }

    /** Our views are this forge, and lead nowhere else. */
    @Override
    void assertShown() {
        IncidentView view = rig.view();
        assertThat(view.issues()).allMatch(issue -> issue.url() == null);
        assertThat(Optional.ofNullable(view.request()).map(IncidentView.Request::url))
                .isEmpty();
    }
}
