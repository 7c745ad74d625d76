package dev.pipewright.integrations.slack;

import dev.pipewright.integrations.text.Words;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes text from events, data and models harmless in Slack. */
final class Inert {
    /** Invisible, and breaks no line. */
    private static final String JOINER = Character.toString(0x2060);

    /** Slack's apps make a link of whatever looks like an address, even in plain text. */
    private static final Pattern ADDRESS = Pattern.compile("(?i)(?:://|\\bwww\\.|\\bmailto:)[^\\s/]*");

    private static final Pattern CONTROLS =
            Pattern.compile("[\\p{Cc}\\p{Cs}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}&&[^\\n\\t]]");

    private Inert() {}

    /** For rich text, which Slack does not parse. */
    static String rich(String text) {
        String visible = CONTROLS.matcher(text.replace("\r", "")).replaceAll("\uFFFD");
        return ADDRESS.matcher(visible)
                .replaceAll(address -> Matcher.quoteReplacement(address.group().replaceAll("[:.]", "$0" + JOINER)))
                .replaceAll("@(?=\\w)", "@" + JOINER);
    }

    /** One line for a header, a dialog or a notification, where angle brackets would be a mention or a link. */
    static String plain(String text, int length) {
        String escaped = rich(Words.oneLine(text))
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;");
        return cut(escaped, length).replaceFirst("&\\w*…$", "…");
    }

    /** Counts UTF-16 units, which is safe however Slack counts. */
    static String cut(String text, int length) {
        if (text.length() <= length) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(length - 2)) ? length - 2 : length - 1) + "…";
    }
}
