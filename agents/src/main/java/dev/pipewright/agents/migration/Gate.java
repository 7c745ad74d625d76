package dev.pipewright.agents.migration;

import dev.pipewright.agents.proof.ActingJinja;
import dev.pipewright.agents.proof.Term;
import dev.pipewright.integrations.dbt.ConfigCalls;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a changed script for what no run can show. A change is one file's text, so nothing else can change with it. */
final class Gate {
    private static final Pattern CHECK = Pattern.compile(
            "(?im)(?:^[ \\t]*(?:el)?if\\b.*\\R)?^(?![ \\t]*(?:#|--)).*(?:^[ \\t]*(?:assert|raise)\\b|:[ \\t]*raise\\b|\\b(?:assert_true|raise_error|raise_compiler_error|error|expect(?:_\\w+)?)\\s*\\(|\\bconstraint\\b).*");
    private static final Pattern REACHES_OUT = Pattern.compile(
            "read_\\w+|\\w+_scan|sniff_csv|glob|query|query_table|open|exec|eval|compile|getattr|__\\w+__|load|parquet|csv|json|orc|textfile|createdataframe|reflect|java_method|\\w*base64\\w*|b\\d\\ddecode|unhex|from_?hex|decompress");
    private static final Pattern MODULE = Pattern.compile(
            "os|sys|subprocess|importlib|builtins|pathlib|shutil|socket|urllib|requests|pandas|duckdb|pickle|codecs|base64|zlib|_jvm|__\\w+__");
    private static final Pattern FOREIGN_CELL = Pattern.compile("(?im)^(?:#|--) ?MAGIC\\s+%(?!sql|md)\\w+.*");

    private final Assignment assignment;
    private final SourceText original;
    private final String folder;
    private final Embedding embedding;

    /** @param folder that holds the legacy outputs, as configured */
    Gate(Assignment assignment, SourceText original, String folder, Embedding embedding) {
        this.assignment = assignment;
        this.original = original;
        this.folder = folder.substring(folder.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
        this.embedding = embedding;
    }

    /** Whether the script as committed names a file of the legacy output. */
    boolean readsLegacyOutput() {
        return original.text().toLowerCase(Locale.ROOT).contains(folder + "/")
                && ScriptTerms.of(assignment.path(), original.text()).stream()
                        .anyMatch(term -> isInFolder(term)
                                && assignment.expected().keySet().stream()
                                        .anyMatch(table ->
                                                lower(term).contains(folder + "/" + table.toLowerCase(Locale.ROOT))));
    }

    /** A sentence each; empty when the text may be run and offered. */
    List<String> objections(String text, Solution.Author author) {
        List<Term> before = ScriptTerms.of(assignment.path(), original.text());
        List<Term> after = ScriptTerms.of(assignment.path(), text);
        List<Term> added = surplus(after, before);
        List<String> objections = new ArrayList<>(toForm(text));
        if (added.stream().anyMatch(this::isInFolder) || ownReads(after) > ownReads(before)) {
            objections.add("It reads the legacy output, or names its file or table.");
        }
        boolean reconfigured =
                !original.text().isEmpty() && !ConfigCalls.in(original.text()).equals(ConfigCalls.in(text));
        if (reconfigured || !surplus(checks(original.text()), checks(text)).isEmpty()) {
            objections.add("It changes or removes one of the script's own checks or settings.");
        }
        if (author == Solution.Author.MODEL) {
            objections.addAll(toReach(added, text));
        }
        // Rules are never shown a value of the legacy output.
        if (author != Solution.Author.RULES) {
            objections.addAll(embedding.objections(before, after, author));
        }
        return objections;
    }

    private List<String> toForm(String text) {
        if (!original.charset().newEncoder().canEncode(text)) {
            return List.of("It has characters that the file's encoding, " + original.charset() + ", cannot hold.");
        }
        boolean keepsLineEnds = original.text().contains("\r")
                ? !Variants.hasOnlyWindowsLineEnds(original.text())
                        || !text.replace("\r\n", "").contains("\n")
                : !text.contains("\r");
        return keepsLineEnds ? List.of() : List.of("It changes the file's line ends.");
    }

    private List<String> toReach(List<Term> added, String text) {
        Stream<String> inCode = added.stream()
                .filter(term -> term.role() == Term.Role.FUNCTION
                        ? REACHES_OUT.matcher(term.text()).matches()
                        : term.role() == Term.Role.NAME
                                && Cell.isPython(assignment.path())
                                && MODULE.matcher(term.text()).matches())
                .map(Term::text);
        List<String> found = Stream.of(
                        inCode,
                        surplus(ActingJinja.in(text), ActingJinja.in(original.text())).stream(),
                        surplus(matches(FOREIGN_CELL, text), matches(FOREIGN_CELL, original.text())).stream()
                                .map(cell -> "a cell that is not SQL"))
                .flatMap(words -> words)
                .distinct()
                .toList();
        return found.isEmpty()
                ? List.of()
                : List.of("It adds " + Words.list(found)
                        + ", which can read, decode or make up data besides its inputs.");
    }

    private boolean isInFolder(Term term) {
        String text = lower(term).replace('\\', '/');
        boolean mayBePath = term.role() == Term.Role.STRING || term.role() == Term.Role.NAME;
        return mayBePath
                && (("/" + text).contains("/" + folder + "/")
                        || assignment.expected().values().stream()
                                .map(file -> String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT))
                                .anyMatch(file -> file.contains(".") && ("/" + text).endsWith("/" + file)));
    }

    /** A script may read what it writes only where that is among its inputs, as the state that it starts from. */
    private long ownReads(List<Term> terms) {
        return IntStream.range(1, terms.size())
                .filter(at -> {
                    String name = lower(terms.get(at)).replaceFirst(".*\\.", "");
                    return assignment.expected().containsKey(name)
                            && !assignment.inputs().containsKey(name);
                })
                .filter(at -> at >= 2
                        && (terms.get(at - 2).text() + terms.get(at - 1).text())
                                .matches("(?s).*(\\b" + Pattern.quote(folder) + "\\.)|(ref|table)\\(")
                        && terms.get(at).role() != Term.Role.FUNCTION)
                .count();
    }

    private static List<String> checks(String text) {
        return matches(CHECK, text).stream().map(Words::oneLine).toList();
    }

    private static List<String> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(MatchResult::group).toList();
    }

    private static String lower(Term term) {
        return term.text().toLowerCase(Locale.ROOT);
    }

    /** What is left of one list when each item of the other has taken one equal item away. */
    static <T> List<T> surplus(List<T> these, List<T> those) {
        Map<T, Integer> spare = new HashMap<>();
        those.forEach(item -> spare.merge(item, 1, Integer::sum));
        return these.stream()
                .filter(item -> spare.merge(item, -1, Integer::sum) < 0)
                .toList();
    }
}
