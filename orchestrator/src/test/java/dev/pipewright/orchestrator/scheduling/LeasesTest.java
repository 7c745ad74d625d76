package dev.pipewright.orchestrator.scheduling;

import static dev.pipewright.orchestrator.Patience.await;
import static dev.pipewright.orchestrator.storage.TestDatabase.DATABASE;
import static dev.pipewright.orchestrator.storage.TestDatabase.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.OutageException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.Tasks;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import dev.pipewright.orchestrator.storage.TestDatabase;
import dev.pipewright.orchestrator.workflow.Stage;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeasesTest {
    private static final String INCIDENT = "0a1b2c3d";

    /** No lease ends unless a test ends it. */
    private static final Duration LEASE = Duration.ofHours(1);

    private static final Tasks.Lease OURS = new Tasks.Lease("ours", LEASE);

    @TempDir
    Path folder;

    @BeforeEach
    void openAnIncident() {
        TestDatabase.empty();
        TestDatabase.addIncident(INCIDENT, "shop", Stage.BRANCHING);
    }

    @Test
    void tasksThatMoveTheSameBranchesTakeTurnsOnAnyNode() {
        dispatch(
                new Job.Test(),
                new Job.Tidy("Over."),
                new Job.Analyse(1),
                new Job.ValidateScript("a"),
                new Job.ValidateScript("b"));

        assertThat(claim(2, "theirs")).as("before the earlier one").isEmpty();
        Claim first = claim(1, "ours").orElseThrow();
        assertThat(LongStream.of(1, 2, 3, 4, 5).filter(id -> claim(id, "theirs").isPresent()))
                .containsExactly(3L, 4L, 5L);

        TestDatabase.execute("update tasks set lease_until = now() - interval '1 second' where id = 1");
        assertThat(claim(2, "theirs"))
                .as("while the silent worker could still wake up")
                .isEmpty();
        Claim again = claim(1, "theirs").orElseThrow();
        assertThat(DATABASE.<List<Boolean>>write(tables -> List.of(
                        tables.tasks().renew(first, OURS),
                        tables.tasks().finish(first),
                        tables.tasks().finish(again, OURS),
                        tables.tasks().finish(again))))
                .containsExactly(false, false, false, true);
        assertThat(claim(2, "ours")).isPresent();
    }

    @Test
    void aWorkerThatLostItsLeaseMovesNoBranchAndReportsNothing() {
        Projects projects = openShop();
        dispatch(new Job.CreateBranch());
        try (GitRepository git = projects.first().git();
                Worker worker = worker(projects, new Worker.Capacity(1, 1))) {
            holdingUp(git, () -> {
                worker.receive(announcements(1));
                awaitWorkerAt(git);
                endEveryLease();
                assertThat(claim(1, "theirs")).isPresent();
                // Its only thread is free for this once it has dropped the other.
                DATABASE.change(tables -> tables.tasks().dispatchOnce(new Job.RecordGoodRun("shop")));
            });
            await().until(() -> texts("select lease_owner from tasks").equals(List.of("theirs")));

            assertThat(git.branches("pipewright/")).isEmpty();
            assertThat(texts("select payload from forge_events")).isEmpty();
            assertThatThrownBy(() -> DATABASE.fenced(
                            tables -> {
                                throw new LeaseLostException(1);
                            },
                            () -> {
                                git.setBranch("pipewright/late/work", git.base());
                                return true;
                            }))
                    .isInstanceOf(LeaseLostException.class);
            assertThat(git.branches("pipewright/")).isEmpty();
        }
    }

    @Test
    void aWorkerThatWakesAfterItsSuccessorHandedTheTaskBackLeavesItThere() {
        Projects projects = openShop();
        dispatch(new Job.CreateBranch());
        try (GitRepository git = projects.first().git();
                Worker worker = worker(projects, new Worker.Capacity(1, 1))) {
            holdingUp(git, () -> {
                worker.receive(announcements(1));
                awaitWorkerAt(git);
                endEveryLease();
                Claim theirs = claim(1, "theirs").orElseThrow();
                DATABASE.change(tables -> tables.tasks().giveBack(theirs));
            });
            await().until(() -> !texts("select payload from forge_events").isEmpty());
            assertThat(git.branches("pipewright/")).hasSize(1);
        }
    }

    @Test
    void anOutageUsesUpNoClaimAndIsWaitedOutOnlyForSoLong() {
        Projects projects = openShop();
        projects.first().git().close();
        dispatch(new Job.CreateBranch());
        AtomicReference<Instant> now = new AtomicReference<>(Instant.EPOCH);
        Outages outages = new Outages(
                DATABASE, new Jobs(DATABASE, projects, Registry.builtIn()), folder, Duration.ofSeconds(60), now::get);
        Claim claim = claim(1, "ours").orElseThrow();

        assertThat(outages.putOff(claim, OURS, new OutsideFailureException("The push was refused")))
                .isFalse();
        assertThat(outages.putOff(claim, OURS, new OutageException("The server is away")))
                .isTrue();

        assertThat(texts("select claims from tasks")).containsExactly("0");
        assertThat(claim(1, "theirs")).as("before the pause is over").isEmpty();
        now.set(Instant.ofEpochSecond(60));
        assertThat(outages.putOff(afterThePause(), OURS, new OutageException("The server is still away")))
                .isTrue();
        now.set(Instant.ofEpochSecond(61));
        assertThat(outages.putOff(afterThePause(), OURS, new OutageException("The server is still away")))
                .isFalse();
        assertThat(texts("select what from audit")).singleElement().asString().contains("The server is away");
    }

    @Test
    void slowWorkLeavesAThreadForOtherIncidentsAndTheRestWaitsInTheDatabase() {
        Projects projects = openShop();
        DATABASE.change(tables -> List.of(new Job.RunChecks("shop"), new Job.RecordGoodRun("shop"))
                .forEach(tables.tasks()::dispatchOnce));
        dispatch(new Job.Pause(Duration.ZERO));
        try (GitRepository git = projects.first().git();
                Worker worker = worker(projects, new Worker.Capacity(2, 1))) {
            holdingUp(git, () -> {
                worker.receive(announcements(1, 2, 3));
                await().until(() -> !texts("select payload from forge_events").isEmpty());
                assertThat(texts("select coalesce(lease_owner, 'nobody') from tasks order by id"))
                        .containsExactly("ours", "nobody");
            });
            await().until(() -> texts("select job from tasks").isEmpty());
        }
    }

    private static Claim afterThePause() {
        endEveryLease();
        return claim(1, "ours").orElseThrow();
    }

    private static void endEveryLease() {
        TestDatabase.execute("update tasks set lease_until = now() - interval '1 second'");
    }

    /** Each of these jobs begins by refreshing the repository, which takes its monitor. */
    private static void holdingUp(GitRepository git, Runnable meanwhile) {
        synchronized (git) {
            meanwhile.run();
        }
    }

    /** On its way there the worker checks its lease, which renews it, or drops the task if it is lost already. */
    private static void awaitWorkerAt(GitRepository git) {
        await().until(() -> Stream.of(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
                .map(ThreadInfo::getLockInfo)
                .anyMatch(lock -> lock != null && lock.getIdentityHashCode() == System.identityHashCode(git)));
    }

    private Projects openShop() {
        Path shop = folder.resolve("shop");
        Tree.empty().withText("pipewright.yml", "kind: sql\nsources: data\n").writeTo(shop);
        NewRepository.commitAll(shop, "Add the pipeline");
        return new Site(List.of(shop.toString()), folder.resolve("data"), Map.of()).open("scratch");
    }

    private static Worker worker(Projects projects, Worker.Capacity capacity) {
        return new Worker(DATABASE, new Jobs(DATABASE, projects, Registry.builtIn()), OURS, capacity);
    }

    private static List<Subscription.Delivery> announcements(long... ids) {
        return LongStream.of(ids)
                .mapToObj(id ->
                        new Subscription.Delivery(Message.ofText(Topics.TASKS, "", Long.toString(id)), "tasks/0/" + id))
                .toList();
    }

    private static void dispatch(Job... jobs) {
        DATABASE.change(tables -> Stream.of(jobs).forEach(job -> tables.tasks().dispatch(INCIDENT, 1, job)));
    }

    private static Optional<Claim> claim(long id, String worker) {
        return DATABASE.write(tables -> tables.tasks().claim(id, new Tasks.Lease(worker, LEASE), Tasks.Load.NONE));
    }
}
