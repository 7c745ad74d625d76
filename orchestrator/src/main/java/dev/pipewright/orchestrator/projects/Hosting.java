package dev.pipewright.orchestrator.projects;

import dev.pipewright.events.Digest;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.forge.Host;
import dev.pipewright.integrations.forge.Webhooks;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A repository's hosted forge, and when to look at it next. Webhooks and the clock only decide that. */
public final class Hosting {
    private static final int MAX_POLL_SECONDS = 86_400;
    private static final int REMEMBERED = 10_000;

    /** What to read: everything that is open, the open requests, or the issues and requests with these numbers. */
    public record Due(boolean all, boolean requests, Set<Long> numbers) {
        public Due {
            numbers = Set.copyOf(numbers);
        }
    }

    private final Host host;
    private final Optional<String> publicUrl;
    private final Duration poll;
    /** By the digest of the body, since a delivery's id is not signed. */
    private final Set<String> delivered = new LinkedHashSet<>();

    private final Set<Long> numbers = new HashSet<>();
    private boolean pushed;
    private Instant nextPoll = Instant.MIN;

    /** {@code publicUrl} is this service's own address, for links. */
    public Hosting(Host host, @Nullable String publicUrl, Map<String, String> environment) {
        this.host = host;
        this.publicUrl = Optional.ofNullable(publicUrl).map(url -> url.replaceFirst("/+$", ""));
        this.poll = Duration.ofSeconds(ForgeSetting.PIPEWRIGHT_FORGE_POLL_SECONDS
                .numberIn(environment, MAX_POLL_SECONDS)
                .orElseThrow());
    }

    public Host host() {
        return host;
    }

    public Optional<String> pageOf(String incident) {
        return publicUrl.map(url -> url + "/incidents/" + incident);
    }

    /** Tells whether the delivery is authentic. One that is repeated, or about something else, causes no reading. */
    public boolean receive(UnaryOperator<String> header, byte[] body, String defaultBranch) {
        if (!host.webhooks().isAuthentic(header, body)) {
            return false;
        }
        Webhooks.Hint hint = host.webhooks().read(body);
        if (hint.repository().equalsIgnoreCase(host.address().path())) {
            note(
                    Digest.of(body),
                    hint.number(),
                    hint.ref().equals("refs/heads/" + defaultBranch)
                            || hint.ref().startsWith("refs/heads/pipewright/"));
        }
        return true;
    }

    private synchronized void note(String digest, long number, boolean isPush) {
        if (!delivered.add(digest)) {
            return;
        }
        if (delivered.size() > REMEMBERED) {
            delivered.remove(delivered.iterator().next());
        }
        pushed |= isPush;
        if (number > 0 && numbers.size() < REMEMBERED) {
            numbers.add(number);
        }
    }

    /** Each cause is given once. When a poll is due, {@code isOurs} is given its interval and says whether this node is to do it. */
    public synchronized Due takeDue(Predicate<Duration> isOurs) {
        Instant now = Instant.now();
        boolean isTime = now.isAfter(nextPoll);
        Due due = new Due(isTime && isOurs.test(poll), pushed, numbers);
        if (isTime) {
            nextPoll = now.plus(poll);
        }
        pushed = false;
        numbers.clear();
        return due;
    }
}
