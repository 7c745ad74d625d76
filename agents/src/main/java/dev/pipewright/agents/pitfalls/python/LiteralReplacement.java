package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** REPLACESTR and REPLACECHR seek plain text, in any case if their flag is 0. */
final class LiteralReplacement implements Rule {
    private static final Pattern SPECIAL = Pattern.compile("[\\\\.^$|?*+()\\[\\]{}]");
    private static final Pattern ESCAPED = Pattern.compile("\\\\\\W");
    private static final Pattern MEANT_AS_PATTERN =
            Pattern.compile("\\\\[dDsSwWbpQ]|\\[\\^|\\[.*\\w-\\w.*]|^\\[[^\\[\\]\\p{L}]+][+*]?$|^\\^.+[+*]$|[+*]\\$$");
    private static final String ANY_CASE = "(?i)";

    @Override
    public Stream<Suspect> find(Code code) {
        return code.functions("regexp_replace", "replace")
                .flatMap(call ->
                        call.argument(1, "pattern", "search").flatMap(sought -> suspect(code, call, sought)).stream());
    }

    private static Optional<Suspect> suspect(Code code, Call call, Expression sought) {
        boolean isPattern = code.functionName(call).equals("regexp_replace");
        String written = code.text(sought).orElse("");
        if (written.isEmpty() || (isPattern && MEANT_AS_PATTERN.matcher(written).find())) {
            return Optional.empty();
        }
        String flag = isPattern && written.startsWith(ANY_CASE) ? ANY_CASE : "";
        String text = written.substring(flag.length());
        boolean misread = isPattern
                && SPECIAL.matcher(ESCAPED.matcher(text).replaceAll("")).find();
        String plain = isPattern && !misread ? text : SPECIAL.matcher(text).replaceAll("\\\\$0");
        List<Change> changes = new ArrayList<>();
        if (misread) {
            changes.add(seeking(code, call, sought, flag + plain, "Replace the text as it is written"));
        } else if (flag.isEmpty() && text.chars().anyMatch(Character::isLetter)) {
            changes.add(seeking(code, call, sought, ANY_CASE + plain, "Replace the text in any case"));
        }
        if (isPattern
                && changes.isEmpty()
                && call.argument(2, "replacement")
                        .flatMap(code::text)
                        .filter(with -> with.matches("[^\\\\]*\\$(?!\\d).*"))
                        .isPresent()) {
            changes.add(seeking(code, call, sought, written, "Put the replacement in as it is written"));
        }
        if (isPattern
                && flag.isEmpty()
                && text.length() > 1
                && text.chars().noneMatch(Character::isLetterOrDigit)
                && !text.contains("\\")) {
            changes.add(seeking(
                    code, call, sought, "[" + plain.replace("-", "\\-") + "]", "Replace each of the characters"));
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.REPLACE_LITERAL.at(
                        call.span(),
                        "REPLACESTR seeks plain text, not a pattern, and ignores case when its flag is 0.",
                        code.values().namesOf(call),
                        changes));
    }

    private static Change seeking(Code code, Call call, Expression sought, String pattern, String description) {
        List<Edit> edits = new ArrayList<>(List.of(code.pen().replace(sought, "%q", pattern)));
        Optional<Expression> with = call.argument(2, "replacement", "replace");
        with.ifPresent(given -> code.text(given)
                .filter(text ->
                        !text.contains("\\$") && !Matcher.quoteReplacement(text).equals(text))
                .ifPresent(text -> edits.add(code.pen().replace(given, "%q", Matcher.quoteReplacement(text)))));
        if (code.functionName(call).equals("replace")) {
            edits.add(code.pen().callInstead(call, "regexp_replace"));
            edits.addAll(code.pen().withoutKeywords(call));
            if (with.isEmpty()) {
                edits.add(code.pen().after(sought, ", \"\""));
            }
        }
        return code.pen().change(description, edits, true);
    }
}
