package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Who may do what. The token that a scheduler holds can send and read, but never approve. */
public final class Access {
    static final Duration SESSION = Duration.ofHours(12);
    private static final int MAX_NAME = 80;

    private final String token;
    private final String approverToken;
    private final @Nullable String dbtCloudSecret;
    private final Clock clock;

    public Access(String token, String approverToken, @Nullable String dbtCloudSecret, Clock clock) {
        if (token.equals(approverToken)) {
            throw new BadInputException(
                    "PIPEWRIGHT_TOKEN and PIPEWRIGHT_APPROVER_TOKEN must differ, or every sender could approve");
        }
        this.token = token;
        this.approverToken = approverToken;
        this.dbtCloudSecret = dbtCloudSecret;
        this.clock = clock;
    }

    public String approverToken() {
        return approverToken;
    }

    /** Empty for a token that is none of ours. */
    public Optional<Role> roleOf(String presented) {
        if (mayApprove(presented)) {
            return Optional.of(Role.APPROVER);
        }
        return maySend(presented) ? Optional.of(Role.SENDER) : Optional.empty();
    }

    boolean maySend(String presented) {
        return same(presented, token) || mayApprove(presented);
    }

    boolean mayApprove(String presented) {
        return same(presented, approverToken);
    }

    static String personsName(String typed) {
        String name = Words.shorten(Words.oneLine(typed), MAX_NAME);
        if (name.isEmpty()) {
            throw new BadInputException("A decision is recorded under a name; give yours");
        }
        return name;
    }

    /** A cookie value. It is signed with the approver token, so changing that signs everyone out. */
    String startSession(String person) {
        String claim = clock.instant().plus(SESSION).getEpochSecond() + "."
                + HexFormat.of().formatHex(person.getBytes(UTF_8));
        return claim + "." + sign("session " + claim);
    }

    /** The person whose session this is, if it is ours and has not expired. */
    Optional<String> person(@Nullable String session) {
        String[] parts = requireNonNullElse(session, "").split("\\.", -1);
        boolean valid = parts.length == 3
                && same(parts[2], sign("session " + parts[0] + "." + parts[1]))
                && Long.parseLong(parts[0]) > clock.instant().getEpochSecond();
        return valid ? Optional.of(new String(HexFormat.of().parseHex(parts[1]), UTF_8)) : Optional.empty();
    }

    /** A value that our own forms carry and another site's cannot know. */
    String formToken(String session) {
        return sign("form " + session);
    }

    boolean isOurForm(String session, String presented) {
        return same(presented, formToken(session));
    }

    boolean isSignedByDbtCloud(byte[] body, String signature) {
        return dbtCloudSecret != null && same(signature.strip(), sign(dbtCloudSecret, body));
    }

    private String sign(String text) {
        return sign(approverToken, text.getBytes(UTF_8));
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

    private static boolean same(String presented, String expected) {
        return MessageDigest.isEqual(presented.getBytes(UTF_8), expected.getBytes(UTF_8));
    }
}
