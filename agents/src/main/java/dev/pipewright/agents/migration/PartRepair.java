package dev.pipewright.agents.migration;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Tries the catalogue on the modules and SQL files that a script uses, where its own text has no remedy. */
final class PartRepair {
    private static final int MOST_PARTS = 3;

    private final Subject script;
    private final Map<String, String> texts = new TreeMap<>();
    private final List<String> changes = new ArrayList<>();
    private final List<String> doubts = new ArrayList<>();
    private Tree code;
    private int searched;

    private PartRepair(Subject script) {
        this.script = script;
        this.code = script.bench().code();
    }

    /**
     * A solution that matches. One that would change what other scripts use is only noted, since nothing has proven them with it.
     *
     * @param closest the best that was made of the script's own text
     */
    static Optional<Solution> of(Subject script, Solution closest, Logbook log) {
        PartRepair repair = new PartRepair(script);
        Optional<Solution> found = repair.search(closest);
        List<String> users = found.stream()
                .flatMap(solution -> solution.parts().keySet().stream())
                .flatMap(part -> repair.otherUsers(part).stream())
                .distinct()
                .toList();
        if (users.isEmpty()) {
            return found;
        }
        log.suggest(
                "It gives the legacy output with these changes: %s. They would also reach %s, so make them yourself, and validate again."
                        .formatted(String.join("; ", found.orElseThrow().changes()), Words.list(users)));
        return Optional.empty();
    }

    private Optional<Solution> search(Solution start) {
        List<String> ownFirst = script
                .bench()
                .includes()
                .partsOf(script.assignment().path())
                .stream()
                .sorted(Comparator.comparing(part -> !otherUsers(part).isEmpty()))
                .toList();
        Solution closest = start;
        for (String part : ownFirst) {
            if (searched < MOST_PARTS && improve(part, closest.text())) {
                // From the committed text again: an earlier change may only have made up for the part's fault.
                closest = RuleRepair.of(
                                script.variants(script.text()),
                                script.trialsIn(code),
                                script.bench().effort())
                        .solution();
                if (closest.trial().matches()) {
                    return Optional.of(withParts(closest));
                }
            }
        }
        return Optional.empty();
    }

    private boolean improve(String path, String scriptText) {
        try (Subject part = script.part(path, code.withText(script.assignment().path(), scriptText))) {
            Variants variants = part.variants(part.text());
            if (variants.options(variants.original()).isEmpty()) {
                return false;
            }
            searched++;
            Solution mended = RuleRepair.of(
                            variants, part.trials(), script.bench().effort())
                    .solution();
            if (mended.applied().isEmpty()
                    || !part.gate().objections(mended.text(), mended.author()).isEmpty()) {
                return false;
            }
            code = code.withText(path, mended.text());
            texts.put(path, mended.text());
            mended.changes().forEach(change -> changes.add("In " + path + ": " + change));
            doubts.add("It changes " + path + ", which code that names it only as it runs may use too.");
            mended.doubts().forEach(doubt -> doubts.add("In " + path + ": " + doubt));
            return true;
        }
    }

    private Solution withParts(Solution own) {
        return new Solution(
                own.author(),
                own.trial(),
                own.trials(),
                own.applied(),
                Stream.concat(own.changes().stream(), changes.stream()).toList(),
                Stream.concat(own.doubts().stream(), doubts.stream()).toList(),
                texts);
    }

    private List<String> otherUsers(String part) {
        return script.bench().includes().otherUsers(script.assignment().path(), part);
    }
}
