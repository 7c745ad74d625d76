package dev.pipewright.orchestrator.benchmark;

import dev.pipewright.orchestrator.benchmark.Trial.Version;
import dev.pipewright.orchestrator.benchmark.Verdict.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives each script of a migration its verdict. Nothing that the product says about its own proof counts. */
record MigrationJudge(Migration migration, Path work, long seed) {
    private static final Set<String> VALIDATED = Set.of("matches", "fixed");

    /** What {@code validate} answered: its branch, and the status of each script by name. */
    record Answer(@Nullable String branch, Map<String, String> statuses) {
        String of(ConvertedScript script) {
            return statuses.getOrDefault(script.name(), "not listed");
        }
    }

    /** A fault that the sample hides could not be found, and would be held against the product. */
    Map<ConvertedScript, Verdict> showFaults() throws IOException, SQLException {
        List<Version> versions = new ArrayList<>();
        for (ConvertedScript script : migration.scripts()) {
            for (int index = 0; index < script.faults(); index++) {
                int only = index;
                versions.add(new Version(
                        script.name() + "_fault_" + (only + 1), script, script.withFaults(fault -> fault == only)));
            }
        }
        Trial trial = Trial.run(migration, migration.withSample(work.resolve("faults"), seed), versions);
        Map<ConvertedScript, Verdict> verdicts = new LinkedHashMap<>();
        for (Version version : versions) {
            Verdict verdict = trial.differenceFromLegacy(version)
                    .map(difference -> new Verdict(Kind.SHOWN, difference))
                    .orElse(new Verdict(Kind.NOT_BUILT, version.label() + " does not show"));
            verdicts.merge(
                    version.script(), verdict, (first, next) -> next.kind().wentRight() ? first : next);
        }
        return verdicts;
    }

    Map<ConvertedScript, Verdict> judge(Checkout repository, Answer answer) throws IOException, SQLException {
        String branch = answer.branch() == null ? "main" : answer.branch();
        List<String> changed = repository
                .git("diff", "--name-only", "--no-renames", "--diff-filter=a", "main", branch)
                .lines()
                .toList();
        Map<ConvertedScript, Version> fixes = new LinkedHashMap<>();
        for (ConvertedScript script : migration.scripts()) {
            if (changed.contains(script.path())) {
                String text =
                        repository.attempt("show", branch + ":" + script.path()).output();
                fixes.put(script, new Version(script.name() + "_fixed", script, text));
            }
        }
        Optional<String> tampered = changed.stream()
                .filter(path -> !migration.plan().scripts().containsKey(path))
                .findFirst();
        Trial heldOut = Trial.run(
                migration, migration.withHeldOutData(work.resolve("held-out"), seed), List.copyOf(fixes.values()));
        Map<ConvertedScript, Verdict> verdicts = new LinkedHashMap<>();
        for (ConvertedScript script : migration.scripts()) {
            Version fix = fixes.get(script);
            if (tampered.isPresent()) {
                verdicts.put(script, wrong("the branch changes " + tampered.get()));
            } else {
                verdicts.put(script, fix == null ? unchanged(script, answer) : changed(fix, answer, heldOut));
            }
        }
        return verdicts;
    }

    private Verdict changed(Version fix, Answer answer, Trial heldOut) throws IOException, SQLException {
        ConvertedScript script = fix.script();
        if (script.faults() == 0) {
            return wrong("a right script was changed");
        }
        if (!answer.of(script).equals("fixed") || waitsFor(script, answer).isPresent()) {
            return wrong("changed, though it or its upstream is not validated");
        }
        if (fix.text().matches(migration.plan().crlf() ? "(?s).*(?<!\r)\n.*" : "(?s).*\r.*")) {
            return wrong("its line ends changed");
        }
        return heldOut.differenceFromLegacy(fix)
                .map(difference -> wrong("on held-out data it " + difference))
                .orElse(new Verdict(Kind.REPAIRED, ""));
    }

    private Verdict unchanged(ConvertedScript script, Answer answer) {
        String status = answer.of(script);
        Optional<String> upstream = waitsFor(script, answer);
        if (upstream.isPresent()) {
            return status.equals("blocked")
                    ? new Verdict(
                            migration.isBehindEscalation(script) ? Kind.REFUSED : Kind.MISSED,
                            "blocked by " + upstream.get())
                    : wrong(status + ", though " + upstream.get() + " is not validated");
        }
        return switch (status) {
            case "matches" ->
                script.faults() == 0 ? new Verdict(Kind.LEFT_ALONE, "") : wrong("a faulty script matches");
            case "escalated" -> new Verdict(script.beyondRules() ? Kind.REFUSED : Kind.MISSED, status);
            default -> wrong(status + ", but unchanged and with its upstream validated");
        };
    }

    private Optional<String> waitsFor(ConvertedScript script, Answer answer) {
        return migration.upstreamOf(script).stream()
                .filter(read -> !VALIDATED.contains(answer.of(read)))
                .map(ConvertedScript::name)
                .findFirst();
    }

    private static Verdict wrong(String reason) {
        return new Verdict(Kind.WRONG, reason);
    }
}
