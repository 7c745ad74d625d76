package dev.pipewright.events.errors;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import java.util.List;
import java.util.Locale;

/** Removes credentials from log text before it is stored or shown. It knows shapes, so it cannot find them all. */
public final class Secrets {
    private static final String MASK = "[redacted]";
    private static final String KEY =
            "(?:password|passwd|pwd|passphrase|secret|token|(?:api|access|account|secret|private)[_.-]?key)";
    private static final String[] KEY_WORDS = {"pass", "pwd", "secret", "token", "key"};

    /** The one group of {@code regex} that takes part in a match is the secret. */
    private record Shape(LazyPattern regex, List<String> keywords) {
        Shape(String regex, String... keywords) {
            this(new LazyPattern(() -> regex), List.of(keywords));
        }
    }

    private static final List<Shape> SHAPES = List.of(
            new Shape("(?s)-----BEGIN [A-Z ]*PRIVATE KEY[A-Z ]*-----(.*?)(?:-----END [A-Z ]*-----|$)", "private key"),
            new Shape("://[^\\s:/\"']*:([^\\s/\"]+)@", "://"),
            new Shape("://[^\\s:/@\"']+:([^\\s\\d/@\"][^\\s@\"]*)@", "://"),
            new Shape("(?i)jdbc:oracle:\\w+:\\w+/([^\\s@]+)@", "jdbc:oracle"),
            new Shape(
                    "(?i)authorization\\\\?[\"']?\\s*[:=]\\s*\\\\?[\"']?(?:basic|bearer|token) +([\\w.~+/=-]+)",
                    "authorization"),
            new Shape("(?i)\\bbearer +([\\w.~+/=-]{16,}|[\\w.~+/=-]*\\d[\\w.~+/=-]*)", "bearer"),
            new Shape(
                    "(?i)" + KEY
                            + "(?:\\\\?[\"']\\s*[:=]|\\s*=|:)\\s*\\\\?(?:'([^'\\n]+)'|\"([^\"\\n]*[^\"\\n\\\\])\\\\?\")",
                    KEY_WORDS),
            new Shape("(?i)" + KEY + "=(\\{[^}\\n]*\\}|[^\\s;&\"'\\\\]+)", KEY_WORDS),
            new Shape(
                    "(?im)(?:^[ \\t]*|[_-]|, )" + KEY
                            + ": +([^\\s\"',]+)(?:,|[ \\t\\r]*$)|\\b(?:password|passwd|x-api-key|private-token): +([^\\s\"']*[^\\sa-z\"':.,()][^\\s\"']*)",
                    KEY_WORDS),
            new Shape("(?i)--(?:password|token|secret|api-key) +([^\\s-]\\S*)", "--"),
            new Shape(
                    "(?i)\\b(?:password|identified by|secret|secret_access_key) +'([^'\\n]+)'",
                    "password",
                    "identified",
                    "secret"),
            new Shape(
                    "(?i)[?&;](?:sig|signature|x-amz-signature|x-goog-signature)=([^\\s&\"']+)", "sig=", "signature="),
            new Shape("hooks\\.slack\\.com/(?:services|workflows|triggers)/([\\w/]+)", "hooks.slack.com"),
            new Shape("\\b(eyJ[\\w-]{8,}\\.[\\w-]{8,}\\.[\\w-]*)", "eyj"),
            new Shape("\\b((?:AKIA|ASIA)[A-Z0-9]{16})\\b", "akia", "asia"),
            new Shape(
                    "\\b(ghs_\\d+_[\\w.-]{20,}[\\w-]|gh[pousr]_[A-Za-z0-9]{20,}|github_pat_\\w{20,})",
                    "ghp_",
                    "gho_",
                    "ghu_",
                    "ghs_",
                    "ghr_",
                    "github_pat_"),
            new Shape("\\b((?:glpat|xox[abeprs]|xapp|sk)-[\\w-]{20,})", "glpat-", "xox", "xapp-", "sk-"),
            new Shape("\\b(AIza[\\w-]{35}|ya29\\.[\\w.-]{20,}|dapi[0-9a-f]{32})", "aiza", "ya29.", "dapi"),
            new Shape("\\b((?:[sr]k_live|dbt[cus])_[\\w-]{24,})", "k_live_", "dbtc_", "dbtu_", "dbts_"));

    private static final LiteralIndex INDEX =
            new LiteralIndex(SHAPES.stream().map(Shape::keywords).toList(), 2);

    private Secrets() {}

    public static String redact(String text) {
        String redacted = text;
        for (int shape : INDEX.candidates(text.toLowerCase(Locale.ROOT))) {
            redacted = mask(SHAPES.get(shape).regex().get(), redacted);
        }
        return redacted;
    }

    /** For a payload that could not be read, and so may be in any encoding that agrees with ASCII. Other bytes stay. */
    public static byte[] redact(byte[] payload) {
        return redact(new String(payload, ISO_8859_1)).getBytes(ISO_8859_1);
    }

    /** A header's value, which its name may show to be a secret. */
    public static String redactHeader(String name, String value) {
        return name.matches("(?i).{0,100}(?:" + KEY + "|authorization|cookie)") ? MASK : redact(value);
    }

    private static String mask(Pattern pattern, String text) {
        StringBuilder masked = new StringBuilder();
        int copied = 0;
        Matcher match = pattern.matcher(text);
        while (match.find()) {
            int secret = 1;
            while (match.start(secret) < 0) {
                secret++;
            }
            masked.append(text, copied, match.start(secret)).append(MASK);
            copied = match.end(secret);
        }
        return masked.append(text, copied, text.length()).toString();
    }
}
