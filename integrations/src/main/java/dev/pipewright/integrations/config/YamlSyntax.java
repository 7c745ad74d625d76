package dev.pipewright.integrations.config;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.reader.ReaderException;

/** Says why a text is no YAML, at the line that has to change. The parser often stops on a later one. */
final class YamlSyntax {
    private static final Pattern NO_COLON_AND_SPACE = Pattern.compile("\\s*(?:- )?([\\w.-]+)(?::(?=[^\\s/])|\\s*=).*");

    private YamlSyntax() {}

    static BadInputException explain(String file, String text, YAMLException failure) {
        if (failure instanceof ReaderException unreadable) {
            int at = Math.max(0, text.indexOf(unreadable.getCodePoint()));
            return mistake(
                    file,
                    (int) text.substring(0, at + 1).lines().count(),
                    "it holds the character U+%04X; remove it, and save the file as UTF-8"
                            .formatted(unreadable.getCodePoint()));
        }
        return failure instanceof MarkedYAMLException marked
                ? explain(file, text.lines().toList(), marked)
                : new BadInputException(file + ": not valid YAML: " + failure.getMessage(), failure);
    }

    private static BadInputException explain(String file, List<String> lines, MarkedYAMLException failure) {
        String problem = requireNonNullElse(failure.getProblem(), "");
        String context = requireNonNullElse(failure.getContext(), "");
        int stopped = lineOf(failure.getProblemMark(), 1);
        int begun = lineOf(failure.getContextMark(), stopped);
        if (problem.contains("(TAB)")) {
            return mistake(file, stopped, "it has a tab where YAML allows only spaces");
        }
        if (context.contains("double-quoted") && problem.contains("escape")) {
            return mistake(file, stopped, "a backslash in double quotes starts an escape; use single quotes");
        }
        if (context.contains("quoted scalar")) {
            return mistake(file, begun, "a quote that opens here is never closed");
        }
        if (context.contains("flow sequence") || context.contains("flow mapping")) {
            String bracket = context.contains("sequence") ? "[" : "{";
            return mistake(
                    file, begun, "the " + bracket + " that opens here is not closed, or lacks a comma; " + problem);
        }
        int suspect = context.contains("simple key") ? begun : stopped;
        for (int line = Math.min(suspect, lines.size()); line >= Math.max(1, suspect - 1); line--) {
            Matcher key = NO_COLON_AND_SPACE.matcher(lines.get(line - 1));
            if (key.matches()) {
                return mistake(file, line, "write '" + key.group(1) + ": ', with a colon and a space");
            }
        }
        if (context.contains("simple key")) {
            return mistake(file, begun, "a key needs a colon and a space after it");
        }
        if (problem.contains("are not allowed here") || context.contains("block")) {
            return mistake(
                    file,
                    stopped,
                    problem
                            + "; check the indentation of this line and the one above, and quote a value that holds ': '");
        }
        return mistake(file, stopped, (context + " " + problem).strip());
    }

    private static BadInputException mistake(String file, int line, String problem) {
        return new Mistakes.Mistake(file, line, "not valid YAML: " + problem);
    }

    private static int lineOf(@Nullable Mark mark, int otherwise) {
        return mark == null ? otherwise : mark.getLine() + 1;
    }
}
