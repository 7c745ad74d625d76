package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Who may do what. The token that a scheduler holds can send and read, but never approve. */
public final class Access {
    static final Duration SESSION = Duration.ofHours(12);

    private static final int MAX_NAME = 80;

    private final List<Credential> credentials = new ArrayList<>();
    private final String approverToken;
    private final @Nullable String dbtCloudSecret;
    private final Clock clock;

    /** With the two shared tokens alone. */
    public Access(String token, String approverToken, @Nullable String dbtCloudSecret, Clock clock) {
        this(token, approverToken, List.of(), dbtCloudSecret, clock);
    }

    public Access(
            String token, String approverToken, List<Credential> others, @Nullable String dbtCloudSecret, Clock clock) {
        add(Credential.shared(token, Role.SENDER));
        add(Credential.shared(approverToken, Role.APPROVER));
        others.forEach(this::add);
        this.approverToken = approverToken;
        this.dbtCloudSecret = dbtCloudSecret;
        this.clock = clock;
    }

    private void add(Credential credential) {
        // A request without a token presents the empty one.
        if (credential.token().isBlank()) {
            throw new BadInputException(credential + " is empty, which would let everyone in");
        }
        holderOf(credential.token()).ifPresent(other -> {
            throw new BadInputException(other + " and " + credential + " must differ, or one could act as the other");
        });
        credentials.add(credential);
    }

    public String approverToken() {
        return approverToken;
    }

    /** Empty for a token that is none of ours. */
    public Optional<Caller> callerOf(String presented) {
        return holderOf(presented).map(Credential::caller);
    }

    /** Empty for a token that is none of ours. */
    public Optional<Role> roleOf(String presented) {
        return callerOf(presented).map(Caller::role);
    }

    /** For routes that need a role, which {@link Guards} has checked. */
    Caller callerIn(@Nullable String authorization) {
        return callerOf(tokenIn(authorization)).orElseThrow();
    }

    /** The name to record for a call of the API, whose body may have given one as {@code by}. */
    String nameIn(String authorization, @Nullable String by) {
        Caller caller = callerIn(authorization);
        String typed = requireNonNullElse(by, "");
        if (caller.needsAName() && typed.isBlank()) {
            throw new BadInputException(
                    "A decision is recorded under a name; with the shared token, give yours in the body as {\"by\": \"your name\"}");
        }
        return nameOf(caller, typed);
    }

    /** A bearer token, or the password of basic authentication, which is all that some webhooks can send. */
    static String tokenIn(@Nullable String authorization) {
        String[] parts = requireNonNullElse(authorization, "").strip().split("\\s+", 2);
        if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
            try {
                return new String(Base64.getDecoder().decode(parts[1]), UTF_8).replaceFirst("^[^:]*:", "");
            } catch (IllegalArgumentException notBase64) {
                return "";
            }
        }
        return parts.length == 2 && parts[0].equalsIgnoreCase("Bearer") ? parts[1] : "";
    }

    /**
     * The name that a caller's acts are recorded under. Where people have tokens of their own, a name that was only
     * typed says so, so that it cannot pass for one of theirs.
     */
    public String nameOf(Caller caller, String typed) {
        if (caller.name() != null) {
            return caller.name();
        }
        if (typed.isBlank() && !caller.needsAName()) {
            return caller.role().label();
        }
        boolean othersAreNamed =
                credentials.stream().anyMatch(other -> other.caller().name() != null);
        return personsName(typed) + (othersAreNamed ? " (shared token)" : "");
    }

    public static String personsName(String typed) {
        String name = Words.shorten(Words.oneLine(typed), MAX_NAME);
        if (name.isEmpty()) {
            throw new BadInputException("A decision is recorded under a name; give yours");
        }
        return name;
    }

    /** A cookie value; empty for a token that is none of ours. It is signed with the token, so changing that ends it. */
    Optional<String> startSession(String token, String typedName) {
        return callerOf(token).map(caller -> {
            String typed = caller.needsAName() || !typedName.isBlank() ? personsName(typedName) : "";
            String claim = clock.instant().plus(SESSION).getEpochSecond() + "."
                    + HexFormat.of().formatHex(typed.getBytes(UTF_8));
            return claim + "." + sign(token, "session " + claim);
        });
    }

    /** Whose session this is, if it is ours and has not expired. A token's holder can sign one, so it vouches only for the token. */
    Optional<Visitor> visitor(String session) {
        String[] parts = session.split("\\.", -1);
        if (parts.length != 3
                || !parts[0].matches("\\d{1,18}")
                || parts[1].length() % 2 != 0
                || !parts[1].matches("[0-9a-f]*")
                || Long.parseLong(parts[0]) <= clock.instant().getEpochSecond()) {
            return Optional.empty();
        }
        String typed = new String(HexFormat.of().parseHex(parts[1]), UTF_8);
        return credentials.stream()
                .filter(credential -> same(parts[2], sign(credential.token(), "session " + parts[0] + "." + parts[1])))
                .findFirst()
                .filter(credential -> !(credential.caller().needsAName()
                        && Words.oneLine(typed).isEmpty()))
                .map(credential -> new Visitor(
                        nameOf(credential.caller(), typed),
                        credential.caller().role(),
                        sign(credential.token(), "form " + session)));
    }

    boolean isSignedByDbtCloud(byte[] body, String signature) {
        return dbtCloudSecret != null && same(signature.strip(), sign(dbtCloudSecret, body));
    }

    private Optional<Credential> holderOf(String presented) {
        return credentials.stream()
                .filter(credential -> same(presented, credential.token()))
                .findFirst();
    }

    private static String sign(String key, String text) {
        return sign(key, text.getBytes(UTF_8));
    }

    private static String sign(String key, byte[] content) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key.getBytes(UTF_8), mac.getAlgorithm()));
            return HexFormat.of().formatHex(mac.doFinal(content));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JVM has HmacSHA256", e);
        }
    }

    static boolean same(String presented, String expected) {
        return MessageDigest.isEqual(presented.getBytes(UTF_8), expected.getBytes(UTF_8));
    }
}
