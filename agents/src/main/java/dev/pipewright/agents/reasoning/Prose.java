package dev.pipewright.agents.reasoning;

import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A model's words, made fit to show. A planted instruction could have it write a link to click, or one that carries data away. */
public final class Prose {
    private static final Pattern LINK = Pattern.compile("(?i)(?:\\b[a-z][a-z0-9+.-]{0,20}://|\\bwww\\.)\\S*");

    private Prose() {}

    public static String line(String text, int length) {
        return Words.shorten(Words.oneLine(withoutLinks(text)), length);
    }

    public static List<String> paragraphs(String text, int length) {
        return Stream.of(Words.shorten(withoutLinks(text), length).split("\\R\\s*\\R|\\R(?=\\s*[-*] )", -1))
                .map(Words::oneLine)
                .filter(paragraph -> !paragraph.isEmpty())
                .toList();
    }

    /** Keeps the layout, for text that is shown as a block. */
    public static String withoutLinks(String text) {
        return LINK.matcher(Secrets.redact(text))
                .replaceAll("(link removed)")
                .replaceAll("[\\p{Cc}\\p{Cf}&&[^\\n\\t]]", "");
    }
}
