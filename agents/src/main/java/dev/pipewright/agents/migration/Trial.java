package dev.pipewright.agents.migration;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one text gave when it was run and compared.
 *
 * @param result its files last only for a trial that came closer than those before it
 * @param matches by the diff, in both directions
 */
record Trial(String text, ScriptResult result, Distance distance, boolean matches) {
    private static final Pattern HEADING = Pattern.compile("(Runtime|Database|Compilation) Error( in \\w+ .*)?");
    private static final Pattern OUR_LIMITS = Pattern.compile("time limit|Spark crashed|process ended");
    private static final Pattern QUOTED_CODE = Pattern.compile("LINE \\d+: +(?:\\.{3})?(.{1,40})");

    boolean ran() {
        return result.error() == null;
    }

    /** Empty when it ran. */
    String error() {
        return Objects.requireNonNullElse(result.error(), "");
    }

    /** The line of the error that says what is wrong; dbt puts a heading above it, and Spark may go on after a colon. */
    String headline() {
        List<String> lines = error().lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        List<String> said =
                lines.stream().filter(line -> !HEADING.matcher(line).matches()).toList();
        return String.join(
                " ",
                said.isEmpty()
                        ? lines
                        : said.stream().limit(said.get(0).endsWith(":") ? 2 : 1).toList());
    }

    /** Where it failed, from 1; 0 if unknown. dbt's engine counts the lines of the compiled query, but quotes the code. */
    int line() {
        Matcher quoted = QUOTED_CODE.matcher(error());
        if (result.line() > 0 || !quoted.find()) {
            return result.line();
        }
        int at = text.indexOf(quoted.group(1));
        return at < 0 || at != text.lastIndexOf(quoted.group(1)) ? 0 : new Span(at, at).line(text);
    }

    /** Whether its error is of a kind that every run of this text on these inputs has. */
    boolean failsByItself() {
        return !ran() && !mayHaveBeenUnlucky() && ErrorReader.read(error()).category() != Category.UNKNOWN;
    }

    /** Whether it ran out of time or memory, or lost a connection. */
    boolean mayHaveBeenUnlucky() {
        return !ran()
                && (OUR_LIMITS.matcher(error()).find()
                        || Set.of(Category.TRANSIENT, Category.RESOURCE)
                                .contains(ErrorReader.read(error()).category()));
    }

    boolean isCloserThan(Trial other) {
        return !other.matches && (matches || (ran() && (!other.ran() || distance.cost() < other.distance.cost())));
    }

    boolean givesTheSameAs(Trial other) {
        return ran() && other.ran() && distance.fingerprint().equals(other.distance.fingerprint());
    }
}
