package dev.pipewright.orchestrator.storage;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.telemetry.Step;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Jobs that are waiting or under way. Kafka carries only a task's id, so a message can be repeated but a task cannot. */
public record Tasks(Handle handle) {
    public static final Duration LEASE = Duration.ofSeconds(30);

    /** Between two runs of a project's chore, when more are asked for while one is under way. */
    private static final Duration REST = Duration.ofSeconds(30);

    /** A task whose lease ran out keeps its turn, so the next cannot start before a new claim has fenced off the old worker. */
    private static final String CLAIMABLE = """
        due_at <= now() and (lease_until is null or lease_until < now())
        and (lease_owner is not null or not exists (
            select from tasks other where other.turn = tasks.turn
            and (other.lease_owner is not null or (other.id < tasks.id and other.due_at <= now()))))
        and\s""" + PauseSwitch.IS_OFF;

    /**
     * A task in a worker's hands.
     *
     * @param claims counts the workers that have taken it, and tells this one's lease from theirs
     * @param age of its incident
     */
    public record Claim(
            long id,
            @Nullable String incident,
            int round,
            Job job,
            int claims,
            Duration age,
            @Nullable String traceparent) {
        public Claim(long id, @Nullable String incident, int round, Job job, int claims, Duration age) {
            this(id, incident, round, job, claims, age, null);
        }
    }

    /** On what terms a worker holds its tasks. */
    public record Lease(String owner, Duration length) {}

    /** What a worker must not be given: the tasks that it is running, and any of the incidents that have their share of it. */
    public record Load(List<Long> tasks, List<String> fullIncidents) {
        public static final Load NONE = new Load(List.of(), List.of());

        public Load {
            tasks = List.copyOf(tasks);
            fullIncidents = List.copyOf(fullIncidents);
        }
    }

    public void dispatch(String incident, int round, Job job) {
        add(incident, round, job, job instanceof Job.Pause pause ? pause.length() : Duration.ZERO);
    }

    /** For a job that belongs to no incident, and of which one waiting is enough. */
    public void dispatchOnce(Job job) {
        List<Boolean> underWay = handle.select(
                        "select lease_owner is not null from tasks where job = ?", Json.write(job))
                .mapTo(Boolean.class)
                .list();
        if (!underWay.contains(false)) {
            add(null, 0, job, underWay.isEmpty() ? Duration.ZERO : REST);
        }
    }

    /** A task that is not due yet is left for {@link #announceUnheld}. */
    private void add(@Nullable String incident, int round, Job job, Duration delay) {
        long id = handle.createQuery("""
                        insert into tasks (incident, round, job, turn, traceparent, due_at, dispatched_at)
                        values (:incident, :round, :job, :turn, :traceparent, now() + make_interval(secs => :delay), case when :delay = 0 then now() else '-infinity' end) returning id""")
                .bind("incident", incident)
                .bind("round", round)
                .bind("job", Json.write(job))
                .bind("turn", turnOf(incident, job))
                .bind("traceparent", Step.traceparent())
                .bind("delay", delay.toSeconds())
                .mapTo(Long.class)
                .one();
        if (delay.isZero()) {
            announce(id, incident);
        }
    }

    /** An outdated task must not move branches after the one that tidies them. Analyses and commands move none. */
    private static @Nullable String turnOf(@Nullable String incident, Job job) {
        if (incident == null) {
            return Json.write(job);
        }
        if (job instanceof Job.ValidateScript script) {
            // A script's branches are its case's, so scripts run side by side.
            return MigrationIds.caseOf(incident, script.node());
        }
        return job instanceof Job.Analyse || job instanceof Job.RunCommand ? null : incident;
    }

    /** Whether the interval has passed since this was last true. It is true at first. */
    public boolean isDue(String timer, Duration interval) {
        return handle.execute(
                        "insert into timers (name) values (?) on conflict (name) do update set fired_at = now() where timers.fired_at <= now() - make_interval(secs => ?)",
                        timer,
                        interval.toSeconds())
                == 1;
    }

    /** As {@link #claim(long, Lease, Load)}, for an idle worker and the usual lease. */
    public Optional<Claim> claim(long id, String worker) {
        return claim(id, new Lease(worker, LEASE), Load.NONE);
    }

    /** Empty when the task is done, another worker holds it, or its turn has not come. */
    public Optional<Claim> claim(long id, Lease lease, Load load) {
        return claimFirst("id = :which", id, lease, load);
    }

    /** The oldest task that has been due for at least this long, whichever worker Kafka told of it. */
    public Optional<Claim> claimWaiting(Duration age, Lease lease, Load load) {
        return claimFirst("due_at <= now() - make_interval(secs => :which)", age.toSeconds(), lease, load);
    }

    private Optional<Claim> claimFirst(String condition, long which, Lease lease, Load load) {
        return handle.createQuery("""
        update tasks set lease_owner = :owner, lease_until = now() + make_interval(secs => :seconds), claims = claims + 1
        where id = (
            select id from tasks where %s and %s and id != all(:running) and coalesce(incident, '') != all(cast(:full as text[]))
            order by id limit 1 for update skip locked)
        returning *, (select extract(epoch from now() - created_at)::bigint from incidents where incidents.id = incident) as age""".formatted(condition, CLAIMABLE))
                .bind("owner", lease.owner())
                .bind("seconds", lease.length().toSeconds())
                .bind("which", which)
                .bindArray("running", Long.class, load.tasks())
                .bindArray("full", String.class, load.fullIncidents())
                .map((row, context) -> new Claim(
                        row.getLong("id"),
                        row.getString("incident"),
                        row.getInt("round"),
                        Json.read(row.getString("job"), Job.class),
                        row.getInt("claims"),
                        Duration.ofSeconds(row.getLong("age")),
                        row.getString("traceparent")))
                .findOne();
    }

    public void renew(Claim claim) {
        handle.execute(
                "update tasks set lease_until = now() + make_interval(secs => ?) where id = ? and claims = ?",
                LEASE.toSeconds(),
                claim.id(),
                claim.claims());
    }

    /** False when another worker has taken the task. If true, none can before this transaction ends. */
    public boolean renew(Claim claim, Lease lease) {
        return handle.execute(
                        "update tasks set lease_until = clock_timestamp() + make_interval(secs => ?) where id = ? and claims = ? and lease_owner = ?",
                        lease.length().toSeconds(),
                        claim.id(),
                        claim.claims(),
                        lease.owner())
                == 1;
    }

    /** False when the lease was lost, and the result must be thrown away. */
    public boolean finish(Claim claim) {
        return handle.execute("delete from tasks where id = ? and claims = ?", claim.id(), claim.claims()) == 1;
    }

    /** As {@link #finish(Claim)}. The count of claims alone can come round again, when a successor has handed the task back. */
    public boolean finish(Claim claim, Lease lease) {
        return handle.execute(
                        "delete from tasks where id = ? and claims = ? and lease_owner = ?",
                        claim.id(),
                        claim.claims(),
                        lease.owner())
                == 1;
    }

    /** Hands a task back unharmed, on an orderly stop. */
    public void giveBack(Claim claim) {
        handle.execute(
                "update tasks set lease_owner = null, lease_until = null, claims = claims - 1 where id = ? and claims = ?",
                claim.id(),
                claim.claims());
    }

    /** Leaves a task, unharmed and with its turn, until a lease's length from now. False if it is another worker's. */
    public boolean putOff(Claim claim, Lease lease) {
        return renew(claim, lease)
                && handle.execute("update tasks set claims = claims - 1 where id = ?", claim.id()) == 1;
    }

    /** A worker that starts knows that its earlier self is dead. */
    public void expireLeasesOf(String worker) {
        handle.execute("update tasks set lease_owner = null, lease_until = null where lease_owner = ?", worker);
    }

    /** Announces again the tasks that nobody holds and that were announced at least this long ago. */
    public void announceUnheld(Duration age) {
        handle.select("""
                        update tasks set dispatched_at = now()
                        where id in (
                            select id from tasks
                            where due_at <= now() and (lease_until is null or lease_until < now()) and dispatched_at <= now() - make_interval(secs => ?) and %s
                            for update skip locked)
                        returning id, coalesce(incident, '') as incident""".formatted(PauseSwitch.IS_OFF), age.toSeconds())
                .map((row, context) -> Map.entry(row.getLong("id"), row.getString("incident")))
                .list()
                .forEach(task -> announce(task.getKey(), task.getValue()));
    }

    private void announce(long id, @Nullable String incident) {
        new Outbox(handle).add(Message.ofText(Topics.TASKS, requireNonNullElse(incident, ""), Long.toString(id)));
    }
}
