package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.REPLACE_LITERAL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** REPLACESTR looks for plain text, everywhere, and ignores case when its flag is 0. */
final class LiteralReplacement implements Rule {
    private static final Pattern SPECIAL = Pattern.compile("[\\\\.^$|?*+()\\[\\]{}]");

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> patterns = code.calls(3, 4, "regexp_replace")
                .filter(call -> !call.child(1).label().startsWith("(?i)")
                        && !call.child(3).label().contains("i"))
                .map(call -> ofPattern(code, call))
                .filter(suspect -> !suspect.changes().isEmpty());
        Stream<Suspect> plain = code.calls(3, 3, "replace")
                .filter(call -> hasLetters(call.child(1)))
                .map(call -> code.suspect(
                        REPLACE_LITERAL,
                        call,
                        "REPLACESTR ignores case when its flag is 0, and this never does.",
                        ignoringCase(code, call)));
        Stream<Suspect> legacy = code.calls(4, 4, "replacestr", "replacechr")
                .map(call -> code.failing(
                        REPLACE_LITERAL, call, "The engine has no " + call.headText() + ".", translated(code, call)));
        return Stream.of(patterns, plain, legacy).flatMap(found -> found);
    }

    private static Suspect ofPattern(SqlCode code, Node call) {
        boolean firstOnly = !code.onSpark() && call.arguments().size() == 3;
        List<Change> changes = new ArrayList<>();
        if (firstOnly
                || !call.child(1).is(STRING)
                || SPECIAL.matcher(call.child(1).label() + call.child(2).label())
                        .find()) {
            changes.add(code.pen()
                    .rewrite(
                            "Replace plain text, not a pattern",
                            call,
                            "replace($1, $2, $3)",
                            call.arguments().toArray()));
        }
        if (firstOnly) {
            changes.add(code.pen()
                    .change(
                            "Replace every match",
                            call,
                            List.of(code.pen().insert(call.child(2).span().end(), ", 'g'"))));
        }
        if (hasLetters(call.child(1))) {
            changes.add(ignoringCase(code, call));
        }
        return code.suspect(
                REPLACE_LITERAL,
                call,
                "The legacy system replaced plain text, everywhere, and perhaps in any case.",
                changes);
    }

    private static Change ignoringCase(SqlCode code, Node call) {
        return code.pen()
                .rewrite(
                        "Replace plain text in any case",
                        call,
                        anyCase(code),
                        call.child(0),
                        code.pen().literal("(?i)" + quoted(call.child(1).label())),
                        replacement(code, call.child(2)));
    }

    private static List<Change> translated(SqlCode code, Node call) {
        boolean anyCase = call.child(0).is(NUMBER, "0") || call.child(0).is(CONSTANT, "null", "false");
        Node old = call.child(2);
        boolean eachCharacter =
                call.is(CALL, "replacechr") && old.is(STRING) && old.label().length() > 1;
        String description = "Write " + call.headText() + " in the engine's terms";
        if (!eachCharacter && !(anyCase && hasLetters(old))) {
            return List.of(code.pen()
                    .rewrite(
                            description,
                            call,
                            "replace($1, $2, $3)",
                            call.child(1),
                            old,
                            call.child(3).is(CONSTANT, "null") ? "''" : call.child(3)));
        }
        String pattern = eachCharacter ? "[" + quoted(old.label()).replace("-", "\\-") + "]" : quoted(old.label());
        return List.of(code.pen()
                .rewrite(
                        description,
                        call,
                        anyCase(code),
                        call.child(1),
                        code.pen().literal((anyCase ? "(?i)" : "") + pattern),
                        replacement(code, call.child(3))));
    }

    private static String anyCase(SqlCode code) {
        return code.onSpark() ? "regexp_replace($1, $2, $3)" : "regexp_replace($1, $2, $3, 'g')";
    }

    private static Object replacement(SqlCode code, Node text) {
        return text.is(CONSTANT, "null")
                ? "''"
                : text.is(STRING) && code.onSpark() && text.label().contains("$")
                        ? code.pen().literal(text.label().replace("$", "\\$"))
                        : text;
    }

    private static String quoted(String text) {
        return SPECIAL.matcher(text).replaceAll("\\\\$0");
    }

    private static boolean hasLetters(Node text) {
        return text.is(STRING)
                && !text.label().contains("\\")
                && text.label().chars().anyMatch(Character::isLetter);
    }
}
