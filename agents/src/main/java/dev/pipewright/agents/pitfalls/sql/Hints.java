package dev.pipewright.agents.pitfalls.sql;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.DateMask;
import dev.pipewright.agents.pitfalls.MaskNotation;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What comments, names and the PowerCenter mapping say. That may rank alternatives, and never proves one. */
final class Hints {
    private static final Pattern COMMENT = Pattern.compile("(?:--|#)(?! ?MAGIC)[^\\r\\n]*+|/\\*(?s:.*?)\\*/");
    private static final Pattern LOOKUP = Pattern.compile("(?i)lkp|lookup");

    private final Script script;
    private final String comments;

    Hints(Script script) {
        this.script = script;
        this.comments =
                COMMENT.matcher(script.text()).results().map(MatchResult::group).collect(joining("\n"));
    }

    boolean say(String pattern) {
        return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE)
                .matcher(comments)
                .find();
    }

    /** The date masks in comments, then those in the mapping's expressions. */
    List<DateMask> masks() {
        String expressions = script.transformations()
                .flatMap(each -> each.ports().stream())
                .map(Mapping.Port::expression)
                .collect(joining("\n"));
        return Pattern.compile("\\b(?:YY|RR|MM|MON|DD)[YRMOND/.-]{3,}(?: HH[0-9:MISAP ]*[ISM4])?")
                .matcher(comments + "\n" + expressions)
                .results()
                .flatMap(found -> MaskNotation.readAny(found.group().replaceFirst("[.-]+$", "")).stream())
                .distinct()
                .toList();
    }

    /** The Lookup of the mapping that has one of these names, or reads a table that has. */
    Optional<Mapping.Transformation> lookup(String... names) {
        return script.transformations()
                .filter(each -> each.type().equals("lookup"))
                .filter(each -> Stream.of(names)
                        .anyMatch(name -> !name.isEmpty()
                                && (each.name().equalsIgnoreCase(name)
                                        || Naming.mentions(each.attribute("Lookup table name"), name))))
                .findFirst();
    }

    boolean isLookup(Node table) {
        return LOOKUP.matcher(table.name() + " " + table.label()).find()
                || lookup(table.name(), table.label()).isPresent();
    }
}
