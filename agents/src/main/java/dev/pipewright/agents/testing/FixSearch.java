package dev.pipewright.agents.testing;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending.Stopped;
import dev.pipewright.agents.reasoning.Prospects;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Rules first. A model takes over where they find no fix, or where a reviewer wants theirs changed. */
record FixSearch(Counsel counsel, Task task, Investigation investigation, PatchSearch search) {
    /**
     * What came of it.
     *
     * @param fix null when no attempt passed
     * @param model why a model that was wanted gave no fix
     */
    record Result(
            @Nullable Attempt fix,
            List<Attempt> attempts,
            @Nullable Stopped model) {}

    Result run() {
        List<List<Remedy>> ranked = task.issues().stream()
                .map(issue -> issue.remedies().stream()
                        .filter(remedy -> !(remedy.edit() instanceof Remedy.Plan))
                        .toList())
                .filter(remedies -> !remedies.isEmpty())
                .toList();
        List<Attempt> byRules = ranked.isEmpty() ? List.of() : search.search(ranked);
        Optional<Attempt> fix =
                byRules.stream().reduce((earlier, later) -> later).filter(Attempt::passed);
        if (fix.isPresent() && task.guidance().isEmpty()) {
            return new Result(fix.get(), byRules, null);
        }
        Optional<Stopped> unused = whyNoModel();
        if (unused.isPresent()) {
            return new Result(fix.orElse(null), byRules, unused.get());
        }
        // Where the rules mend only some of the findings, the model goes on from their work.
        Tree start = fix.or(() -> byRules.stream()
                        .findFirst()
                        .filter(first -> ranked.size() < task.issues().size()))
                .map(Attempt::code)
                .orElse(investigation.bench().code());
        ModelRepair repair = new ModelRepair(counsel, task, investigation, search, start);
        Optional<Stopped> stopped = repair.run(byRules);
        return new Result(repair.fix().or(() -> fix).orElse(null), search.attempts(), stopped.orElse(null));
    }

    private Optional<Stopped> whyNoModel() {
        if (!counsel.has(AgentRole.TESTING)) {
            return Optional.of(Counsel.notConfigured(AgentRole.TESTING));
        }
        return Prospects.whyNone(task.findings().get(0), investigation)
                .or(() -> Prospects.whyNotRunnable(investigation))
                .map(Stopped::unused);
    }
}
