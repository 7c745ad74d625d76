package dev.pipewright.orchestrator.forge;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.events.Digest;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.HostItems;
import dev.pipewright.integrations.forge.HostItems.Link;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.forge.HostText;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Remark;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.ItemRows.Item;
import dev.pipewright.orchestrator.storage.Database;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One pass over an issue or a request on a hosted forge, and the memory that makes each step of it happen once. */
final class Exchange {
    private static final String PROBLEM = "problem";
    private static final String TEXT = "text";

    private final HostedForge forge;
    private final Item item;
    private final HostItems items;
    private final Map<String, String> steps;
    private final Map<String, Boolean> writers = new HashMap<>();
    private @Nullable Link link;
    private @Nullable List<Remark> remarks;

    Exchange(HostedForge forge, Item item) {
        this.forge = forge;
        this.item = item;
        this.items = item.isRequest()
                ? forge.hosting().host().requests()
                : forge.hosting().host().issues();
        this.steps = new HashMap<>(forge.database().read(tables -> new ItemRows(tables.handle()).steps(item)));
        this.link = item.link();
    }

    Item item() {
        return item;
    }

    Host host() {
        return forge.hosting().host();
    }

    GitRepository git() {
        return forge.project().git();
    }

    void catchUp() {
        forge.project().catchUp();
    }

    Database database() {
        return forge.database();
    }

    HostText text() {
        return new HostText(forge.project().onCall().rowValues());
    }

    Optional<String> page() {
        return forge.hosting().pageOf(item.incident());
    }

    boolean exists() {
        return link != null;
    }

    long number() {
        return requireNonNull(link).number();
    }

    String marker() {
        return HostText.marker(item.secret());
    }

    /** The links are our own, and must stay links. */
    String body(String markdown, List<String> links) {
        return Stream.of(
                        Stream.of(marker(), text().body(markdown)),
                        links.stream(),
                        page().map(url -> "[The incident in Pipewright](" + url + ")").stream())
                .flatMap(parts -> parts)
                .collect(joining("\n\n"));
    }

    /** An earlier try may have worked though its answer was lost, so then it is looked for first. */
    void create(
            Function<Instant, Optional<Link>> find,
            boolean stillWanted,
            Supplier<Link> open,
            String title,
            String body) {
        Optional<Link> found = Optional.ofNullable(item.firstTried()).flatMap(find);
        if (found.isEmpty() && !stillWanted) {
            return;
        }
        keep(rows -> rows.tried(item));
        Link created = found.orElseGet(open);
        database().change(tables -> {
            new ItemRows(tables.handle()).created(item, created);
            tables.audit()
                    .record(
                            item.incident(),
                            host().name(),
                            "Published " + (item.isRequest() ? "the merge request" : "issue " + item.row()) + " as "
                                    + created.url());
        });
        link = created;
        if (found.isEmpty()) {
            remember(TEXT, Digest.of(title + body));
        }
    }

    /** What a person edited stays until there is something new to say. */
    void show(String title, String body) {
        once(TEXT, Digest.of(title + body), () -> items.edit(number(), title, body));
    }

    List<Remark> remarks() {
        if (remarks == null) {
            remarks = items.remarks(number());
        }
        return remarks;
    }

    /** The same comment is posted once, even if the answer was lost or a person has deleted it. */
    void say(String markdown) {
        String key = Digest.of(item.secret() + markdown).substring(0, 32);
        String marker = HostText.marker(key);
        once("comment " + key, "posted", () -> {
            if (remarks().stream()
                    .noneMatch(remark ->
                            remark.text().startsWith(marker) && remark.author().equalsIgnoreCase(host().self()))) {
                items.comment(number(), marker + "\n\n" + text().body(markdown));
            }
        });
    }

    void tell(String sentence) {
        say(new Markdown().paragraph(sentence).toString());
    }

    boolean canWrite(String account) {
        return writers.computeIfAbsent(account, host()::canWrite);
    }

    /** Whether a change counts. One that does not is put back by the caller. */
    boolean allows(String account) {
        if (!canWrite(account)) {
            tell("A change by " + account + " was undone: only people with write access can steer Pipewright.");
        }
        return canWrite(account);
    }

    /** A forge's history can lag behind its state, so without a name the pass fails and is tried again. */
    String named(Optional<String> account, String deed) {
        return account.orElseThrow(() -> new OutsideFailureException(host().name() + " does not say who " + deed));
    }

    String person(String account) {
        return account.isEmpty() ? host().name() : account + " on " + host().name();
    }

    void decide(String account, Consumer<Decisions> decision) {
        database().change(tables -> decision.accept(new Decisions(tables, item.incident(), person(account))));
    }

    /** Runs the step unless it was last done with this value. */
    void once(String name, String value, Runnable step) {
        if (!value.equals(recall(name))) {
            step.run();
            remember(name, value);
        }
    }

    /** For a step that a review can do without. A refusal is noted once, and the step is tried again in the next pass. */
    void ifAllowed(String deed, Runnable step) {
        try {
            step.run();
        } catch (HostRefusal refusal) {
            // A conflict passes, and so is worth an early retry.
            if (refusal.status() == 409) {
                throw refusal;
            }
            String why = String.valueOf(refusal.getMessage());
            once("refused to " + deed, why, () -> audit("Could not " + deed + ". " + why));
        }
    }

    String recall(String name) {
        return steps.getOrDefault(name, "");
    }

    void remember(String name, String value) {
        keep(rows -> rows.keepStep(item, name, value));
        steps.put(name, value);
    }

    Set<Issue.Status> known() {
        return database().read(tables -> new ItemRows(tables.handle()).known(item));
    }

    /** No routine waits for these rows, so none is woken. */
    void keep(Consumer<ItemRows> change) {
        database().read(tables -> {
            change.accept(new ItemRows(tables.handle()));
            return true;
        });
    }

    void succeeded() {
        keep(rows -> rows.succeeded(item));
        once(PROBLEM, "", () -> audit("In step with " + host().name() + " again."));
    }

    /** Tells whether this is news. */
    boolean failed(RuntimeException failure) {
        keep(rows -> rows.failed(item));
        String problem = Words.shorten(
                Words.oneLine(Secrets.redact(
                        failure instanceof OutsideFailureException
                                ? String.valueOf(failure.getMessage())
                                : failure.toString())),
                500);
        boolean isNews = !problem.equals(recall(PROBLEM));
        once(
                PROBLEM,
                problem,
                () -> audit("Could not bring " + (item.isRequest() ? "the merge request" : "issue " + item.row())
                        + " in step, and will try again. " + problem));
        return isNews;
    }

    void audit(String what) {
        database().change(tables -> tables.audit().record(item.incident(), host().name(), what));
    }
}
