package dev.pipewright.agents.proof;

import dev.pipewright.agents.drift.ColumnReading;
import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sql.Dialect;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Whoever can read the data can write a patch that is right on every row there is and on no other, and no replay tells
 * it from a fix. So an untrusted patch may change only what the evidence calls for.
 */
final class Overfitting {
    private static final Set<String> PUNCTUATION = Set.of("(", ")", ",", ".", "*", "::", ";", "{{", "}}", "{{-", "-}}");
    private static final Set<String> PLAIN_FUNCTIONS = Set.of("ref", "source");
    /** These treat every value alike, and fail rather than make one up. */
    private static final Set<String> CONVERTING_FUNCTIONS = Set.of(
            "cast",
            "decimal",
            "numeric",
            "varchar",
            "replace",
            "regexp_replace",
            "translate",
            "trim",
            "ltrim",
            "rtrim",
            "lower",
            "upper",
            "strptime",
            "strftime",
            "to_date",
            "to_timestamp",
            "to_char",
            "make_timestamp",
            "epoch_ms",
            "epoch");

    private static final String PARTS_OF_A_FORMAT = "%-?[a-zA-Z]|0-9|YYYY|HH24|HH12|Mon(th)?";
    private static final String DEDUPLICATION =
            "distinct qualify row_number() over (partition by key order by key) = 1";
    private static final int MAX_PRECISION = 38;

    private final Investigation investigation;
    private final Set<Term> calledFor = new HashSet<>();
    private final Set<String> names = new HashSet<>();
    private boolean converts;

    Overfitting(Investigation investigation) {
        this.investigation = investigation;
        Dialect dialect =
                investigation.bench().pipeline().dialect(investigation.bench().code());
        investigation.scope().graph().nodes().forEach(node -> addName(node.name()));
        for (SourceDrift source : investigation.sources()) {
            addName(source.oldTable());
            addName(source.table());
            if (source.repeats().canBeDropped()) {
                calledFor.addAll(Term.of(DEDUPLICATION));
            }
            for (ColumnReading reading : source.columns().stream()
                    .flatMap(column -> column.repair().stream())
                    .toList()) {
                addName(reading.before().name());
                addName(reading.from().name());
                calledFor.addAll(Term.of(reading.expression(dialect, "value")));
                converts |= !reading.isPlain();
            }
        }
    }

    /** What the patch adds or removes that neither the reference, nor the default branch, nor a change in the sources accounts for. */
    List<Term> uncalledFor(Tree reference, Tree patched) {
        Tree base = investigation.bench().code();
        List<Term> found = new ArrayList<>();
        List<String> differing = investigation.bench().changedLogic(reference, patched);
        for (String path : investigation.bench().changedLogic(base, patched)) {
            List<Term> sinceBase = Term.changed(text(base, path), text(patched, path));
            Term.changed(text(reference, path), text(patched, path)).stream()
                    .filter(term -> sinceBase.contains(term)
                            && !calledFor.contains(term)
                            && !isHarmless(term, text(patched, path)))
                    // A model that was extracted from another has only moved what the reference has there.
                    .filter(term ->
                            reference.has(path) || uses(patched, differing, term) > uses(reference, differing, term))
                    .forEach(found::add);
        }
        return found.stream().distinct().toList();
    }

    private boolean isHarmless(Term term, String model) {
        String text = term.text();
        return switch (term.role()) {
            // What a name leads to is for the lineage to judge.
            case NAME -> true;
            case SYMBOL -> PUNCTUATION.contains(text);
            case FUNCTION -> PLAIN_FUNCTIONS.contains(text) || (converts && CONVERTING_FUNCTIONS.contains(text));
            case STRING ->
                names.contains(text.toLowerCase(Locale.ROOT))
                        || (converts && !text.replaceAll(PARTS_OF_A_FORMAT, " ").matches("(?s).*(\\p{L}{3}|\\d).*"));
            case NUMBER ->
                converts
                        && text.matches("\\d{1,2}")
                        && Integer.parseInt(text) <= MAX_PRECISION
                        && !Schemas.mentions(
                                model.replaceAll("(?i)(decimal|numeric|varchar)\\s*\\([\\d, ]*\\)", ""), text);
            case KEYWORD, JINJA -> false;
        };
    }

    private static long uses(Tree code, List<String> paths, Term term) {
        return paths.stream()
                .flatMap(path -> Term.of(text(code, path)).stream())
                .filter(term::equals)
                .count();
    }

    private void addName(String name) {
        names.add(name.toLowerCase(Locale.ROOT));
    }

    private static String text(Tree code, String path) {
        return code.has(path) ? code.text(path) : "";
    }
}
