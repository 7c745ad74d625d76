package dev.pipewright.agents.proof;

import dev.pipewright.agents.drift.ColumnReading;
import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.scripts.ScriptTokens;
import dev.pipewright.integrations.sql.ColumnId;
import dev.pipewright.integrations.sql.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What can be said against a patch without running it. */
final class Concealment {
    /** Words with which an error can be silenced. They count only where no replay can show what they did. */
    private static final Set<String> SILENCERS = Set.of(
            "try",
            "try_cast",
            "safe_cast",
            "try_strptime",
            "where",
            "and",
            "having",
            "qualify",
            "limit",
            "join",
            "distinct",
            "coalesce",
            "ifnull",
            "nvl",
            "nullif",
            "null",
            "case",
            "false");

    private static final Set<String> PYTHON_SILENCERS =
            Set.of("filter", "dropna", "fillna", "na", "dropduplicates", "when", "except", "none");

    private Concealment() {}

    static List<String> objections(Investigation investigation, Tree patched) {
        Tree base = investigation.bench().code();
        List<String> objections = new ArrayList<>(investigation
                .bench()
                .pipeline()
                .objections(withTestsFollowingRenames(investigation, patched), patched));
        if (base.changedPaths(patched).isEmpty()) {
            objections.add("It changes nothing");
        }
        for (String path : edited(base, patched)) {
            if (rewritesUntouchedBytes(SourceText.decode(base.bytes(path)), SourceText.decode(patched.bytes(path)))) {
                objections.add("It changes the encoding or the line ends of " + path);
            }
        }
        investigation.sources().stream()
                .filter(SourceDrift::isDamaged)
                .forEach(
                        source -> objections.add(
                                source.source()
                                        + " has lost rows, values or a column that the pipeline uses, so a run that passes would hide that"));
        return objections;
    }

    /** For a patch with no reference at all, which has to be innocent on its face. */
    static List<String> suspicions(Investigation investigation, Tree patched, Run run) {
        Tree base = investigation.bench().code();
        List<String> objections = new ArrayList<>();
        for (String path :
                base.changedPaths(patched).stream().filter(patched::has).toList()) {
            List<String> added = new ArrayList<>(words(path, patched.text(path)));
            words(path, base.has(path) ? base.text(path) : "").forEach(added::remove);
            added.stream()
                    .filter(word ->
                            SILENCERS.contains(word) || (Cell.isPython(path) && PYTHON_SILENCERS.contains(word)))
                    .distinct()
                    .forEach(word ->
                            objections.add("It adds '%s' to %s, and nothing shows that no row or value is lost by it"
                                    .formatted(word, path)));
        }
        Schemas after = Schemas.of(run.graph(), patched, node -> run.columns(node.name()));
        for (Node node : run.graph().nodes()) {
            investigation
                    .schemas()
                    .query(node.name())
                    .ifPresent(before -> after.query(node.name())
                            .ifPresent(now -> before.lineage().forEach((column, inputs) -> {
                                Set<ColumnId> from = now.lineage().get(column);
                                if (from == null) {
                                    objections.add("It drops the column %s of %s".formatted(column, node.name()));
                                } else if (from.isEmpty()
                                        && (!inputs.isEmpty()
                                                || before.unresolved().stream()
                                                        .anyMatch(name ->
                                                                name.name().equalsIgnoreCase(column)))) {
                                    objections.add("It invents the values of %s.%s".formatted(node.name(), column));
                                }
                            })));
        }
        return objections;
    }

    /** A test on a source's column moves with the column, for a rename that the data shows and in no other way. */
    private static Tree withTestsFollowingRenames(Investigation investigation, Tree patched) {
        Tree base = investigation.bench().code();
        Tree followed = base;
        for (SourceDrift source : investigation.sources()) {
            Map<String, String> newNames = new TreeMap<>();
            source.columns().stream()
                    .flatMap(column -> column.repair().stream())
                    .filter(ColumnReading::isRenamed)
                    .forEach(reading ->
                            newNames.put(reading.before().name(), reading.from().name()));
            followed = investigation.bench().pipeline().followRenames(followed, source.source(), newNames);
        }
        Tree allowed = base;
        for (String path : base.changedPaths(followed).stream()
                .filter(base.changedPaths(patched)::contains)
                .toList()) {
            allowed = allowed.with(path, followed.bytes(path));
        }
        return allowed;
    }

    private static List<String> edited(Tree base, Tree patched) {
        return base.changedPaths(patched).stream()
                .filter(path -> base.has(path) && patched.has(path))
                .toList();
    }

    private static boolean rewritesUntouchedBytes(SourceText before, SourceText after) {
        boolean sameEncoding = before.marked() == after.marked()
                && (before.charset().equals(after.charset())
                        || after.text().chars().allMatch(c -> c < 128));
        boolean sameLineEnds = !before.text().contains("\n")
                || !after.text().contains("\n")
                || before.text().contains("\r\n") == after.text().contains("\r\n");
        return !sameEncoding || !sameLineEnds;
    }

    private static List<String> words(String path, String text) {
        return ScriptTokens.of(path, text).stream()
                .filter(token -> token.kind() == Token.Kind.WORD || (Cell.isPython(path) && token.isName()))
                .map(token -> token.text().toLowerCase(Locale.ROOT))
                .toList();
    }
}
