package dev.pipewright.orchestrator.standins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.orchestrator.standins.Ticket.Kind;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A hosted forge with the one repository {@code data/pipelines}, and what people do on it. Watch {@link #cloneUrl} with
 * {@link #settings}. Closing it fails the test if a call broke the API's rules, or a text mentioned, closed or ran anything.
 */
public abstract class StandIn implements AutoCloseable {
    public static final String PATH = "data/pipelines";
    public static final String WRITER = "reviewer-a";
    public static final String OTHER_WRITER = "reviewer-b";
    /** May label, close and review, but not push. */
    public static final String TRIAGER = "triager-a";

    public static final String STRANGER = "stranger-a";
    public static final String TOKEN = "stand-in-access-0123";
    public static final String WEBHOOK_SECRET = "stand-in-hook-0123";

    /** A webhook's delivery. */
    public record Delivery(Map<String, String> headers, String body) {}

    public final GitServer git;
    public final Wire wire;
    /** Commit statuses: the latest state of each commit, with its description after a colon. */
    public final Map<String, String> statuses = new ConcurrentHashMap<>();
    /** How many approvals branch protection wants. */
    public volatile int requiredApprovals;

    public volatile boolean onlySquashes;
    /** How often a request is read before the forge has worked out whether it can be merged. */
    public final AtomicInteger readsUntilChecked = new AtomicInteger();
    /** The day on which the token ends; empty for never. */
    public volatile String tokenExpiry = "";
    /** Whose token it is. */
    public volatile String self = "pipewright-bot";

    final List<Ticket> tickets = new CopyOnWriteArrayList<>();
    private long lastId = 1_000;

    StandIn(Tree files, Path folder) {
        git = new GitServer(files, folder);
        wire = new Wire(this);
    }

    public abstract Map<String, String> settings();

    /** What the forge would send now about this issue or request, made authentic with this secret. */
    public abstract Delivery webhook(Ticket about, String secret);

    /** The account of a token; empty if it is wrong or has expired. */
    Optional<String> accountOf(String token) {
        return Optional.of(self).filter(account -> token.equals(TOKEN));
    }

    /** The headers and the status that tell of a rate limit. */
    abstract int limit(com.sun.net.httpserver.Headers headers, long seconds);

    abstract long nextNumber(boolean isRequest);

    public abstract String urlOf(Ticket ticket);

    public String cloneUrl() {
        return wire.url() + "/" + PATH + ".git";
    }

    public List<Ticket> issues() {
        return tickets.stream().filter(ticket -> !ticket.isRequest()).toList();
    }

    public List<Ticket> requests() {
        return tickets.stream().filter(Ticket::isRequest).toList();
    }

    public synchronized Ticket openIssue(String account, String title, String body) {
        return add(account, "", title, body);
    }

    public synchronized void comment(Ticket ticket, String account, String text) {
        record(ticket, Kind.COMMENTED, account, text);
    }

    public synchronized void review(Ticket ticket, String account, Kind verdict, String text) {
        record(ticket, verdict, account, text);
    }

    public synchronized void label(Ticket ticket, String account, String label, boolean add) {
        if (add ? ticket.labels.add(label) : ticket.labels.remove(label)) {
            record(ticket, add ? Kind.LABELED : Kind.UNLABELED, account, label);
        }
    }

    public synchronized void setOpen(Ticket ticket, String account, boolean open) {
        if (ticket.open != open) {
            ticket.open = open;
            record(ticket, open ? Kind.REOPENED : Kind.CLOSED, account, "");
        }
    }

    public synchronized String push(String branch, String path, String text) {
        String commit = git.commit(branch, path, text);
        followBranches(WRITER);
        return commit;
    }

    public synchronized void merge(Ticket request, String account, boolean squash, String message) {
        request.mergeCommit = git.merge(request.head, squash, request.title + "\n\n" + message);
        request.mergedBy = account;
        setOpen(request, account, false);
    }

    /** A request follows its branch, and is closed when that is deleted or has nothing left to merge. */
    void followBranches(String account) {
        GitRepository repository = git.repository();
        for (Ticket request : requests()) {
            Optional<String> tip = repository
                    .tip(request.branch)
                    .filter(head -> !repository.commits().contains(repository.base(), head));
            if (request.open && tip.isEmpty()) {
                setOpen(request, account, false);
            } else if (request.open && !tip.get().equals(request.head)) {
                request.head = tip.get();
                record(request, Kind.PUSHED, account, "");
                repository
                        .commits()
                        .messagesSince(repository.base(), request.head)
                        .forEach(message -> said(message, Integer.MAX_VALUE));
            }
        }
    }

    Ticket add(String account, String branch, String title, String body) {
        Ticket ticket = new Ticket(nextNumber(!branch.isEmpty()), account, branch);
        ticket.title = title;
        ticket.body = body;
        tickets.add(ticket);
        followBranches(account);
        return ticket;
    }

    /** A text that came through the API. It may link to this forge's own issues and to an incident's page. */
    String said(String text, int limit) {
        if (text.length() > limit) {
            throw new Call.Refusal(422, "Too long");
        }
        TextEffects.of(text).stream()
                .filter(effect -> !effect.matches("http://[\\w.:]+/incidents/[\\w-]+")
                        && issues().stream()
                                .noneMatch(issue -> issue.author.equals(self)
                                        && effect.replace(",", "").equals(urlOf(issue))))
                .forEach(effect -> wire.faults.add("A text acts on the forge: " + effect));
        return text;
    }

    static boolean canWrite(String account) {
        return !account.equals(TRIAGER) && !account.equals(STRANGER);
    }

    boolean isBlocked(Ticket request) {
        return request.approvers().stream().filter(StandIn::canWrite).count() < requiredApprovals;
    }

    static Ticket numbered(List<Ticket> among, String number) {
        return among.stream()
                .filter(ticket -> ticket.number == Long.parseLong(number))
                .findFirst()
                .orElseThrow(() -> new Call.Refusal(404, "Not Found"));
    }

    private void record(Ticket ticket, Kind kind, String account, String detail) {
        lastId++;
        ticket.events.add(
                new Ticket.Event(lastId, kind, account, detail, ticket.head, Instant.EPOCH.plusSeconds(lastId)));
    }

    @Override
    public void close() {
        wire.close();
        git.close();
        assertThat(wire.faults).isEmpty();
    }
}
