package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Words;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes text fit to send to a hosted forge, where text acts: it mentions people, closes issues and runs commands.
 *
 * <p>Hosts look for these after they have rendered the Markdown, so a backslash stops nothing, and they read closing
 * keywords even in code. So each is broken by a zero-width space, everywhere, and no Markdown parser has to agree with theirs.
 */
public record HostText(Disclosure disclosure) {
    private static final String BREAK = "\u200B";
    /** GitHub's limits, the lower ones, less room for a marker and a link. */
    private static final int MAX_BODY = 63_000;

    private static final int MAX_TITLE = 240;
    private static final int MAX_STATUS = 140;
    private static final Pattern FENCE = Pattern.compile("(?m)^(`{3,})(.*)$");
    /** Each matches up to where the break goes. */
    private static final Pattern ACTIVE = Pattern.compile(String.join(
            "|",
            // Mentions.
            "@(?=[^\\s@\u200B])",
            // References: #1, !1, &1, GH-1, a tracker's KEY-1, [issue:1], and by path.
            "[#!&](?=\\d)",
            "(?:(?i:\\bg[hl])|[A-Z][A-Z0-9_])\\\\?-(?=\\d)",
            "\\[(?=[a-z_]+:\\S)",
            "(?i:issues?|pulls?|merge_requests|discussions|epics|work_items)/(?=[\\d%])",
            // Links, in which any of these could be encoded, and entities, HTML and our own markers.
            ":(?=\\\\?/\\\\?/)",
            "(?i:\\bwww)(?=\\\\?\\.)",
            "\\](?=[(:])",
            "&(?=#|[a-zA-Z]+;)",
            "<(?=[a-zA-Z/!?])",
            // Quick actions and our own commands.
            "(?m:^[ \\t]*/(?=\\w))",
            // What a commit message can say to CI.
            "(?i:\\bskip(?=[ _-](?:ci|actions|checks))|\\b(?:ci|actions)(?=[ _-]skip)|\\[no(?= ci))"));

    /** The hidden first line by which we know a text of ours again. No text that went through this class can hold one. */
    public static String marker(String key) {
        return "<!-- pipewright:" + key + " -->";
    }

    public String title(String text) {
        return fit(plain(Words.oneLine(text)), MAX_TITLE);
    }

    public String status(String text) {
        // GitHub refuses characters of four bytes here.
        return fit(plain(Words.oneLine(text)).replaceAll("[^\\x{0}-\\x{FFFF}]", "?"), MAX_STATUS);
    }

    public String body(String markdown) {
        String safe = plain(markdown).stripTrailing();
        if (safe.length() <= MAX_BODY) {
            return closeFence(safe);
        }
        return closeFence(fit(safe, MAX_BODY))
                + "\n\nThis was too long to show here. The incident's page has all of it.";
    }

    /** Of any length, as for a commit message. */
    public String plain(String text) {
        String disclosed = disclosure.apply(text.replaceAll("[\\r\\x00]", ""));
        return ACTIVE.matcher(disclosed).replaceAll("$0" + BREAK);
    }

    /** Counts UTF-16 units, of which there are never fewer than characters. */
    private static String fit(String text, int length) {
        return text.length() <= length ? text : Words.shorten(text, text.codePointCount(0, length) - 1);
    }

    private static String closeFence(String markdown) {
        String open = "";
        Matcher fence = FENCE.matcher(markdown);
        while (fence.find()) {
            if (open.isEmpty()) {
                open = fence.group(1);
            } else if (fence.group(1).startsWith(open) && fence.group(2).isBlank()) {
                open = "";
            }
        }
        return open.isEmpty() ? markdown : markdown + "\n" + "`".repeat(Math.min(open.length(), 1_000));
    }
}
