package dev.pipewright.agents.recognition;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prospects;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.agents.tasks.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Where the known issues leave a fault unexplained or a column lost, a model may look again. */
record SecondLook(Counsel counsel, Registry registry, Task task, Investigation investigation) {
    /** {@code conversions} are those of the model's on which the findings rest. */
    record Result(List<Finding> findings, List<ModelConversion> conversions) {}

    Result at(List<Finding> byRules) {
        if (!counsel.has(AgentRole.RECOGNITION)) {
            return new Result(byRules, List.of());
        }
        if (!ConversionSearch.candidates(investigation).isEmpty()) {
            return convert(byRules);
        }
        Finding first = byRules.get(0);
        boolean isOpenQuestion = byRules.size() == 1
                && first.knownIssue().equals(Unexplained.OBSERVED)
                && Prospects.whyNone(first, investigation).isEmpty();
        return new Result(
                isOpenQuestion ? new Suspicions(first, investigation).ask(counsel, task) : byRules, List.of());
    }

    private Result convert(List<Finding> byRules) {
        ConversionSearch search = new ConversionSearch(investigation, registry);
        Ending ending = Prospects.whyNotRunnable(investigation)
                .<Ending>map(Ending.Stopped::unused)
                .orElseGet(() -> search.ask(counsel, task, byRules));
        if (search.accepted().isEmpty()) {
            List<Finding> told = new ArrayList<>(byRules);
            List<String> notes = ending instanceof Ending.Stopped stopped
                    ? Stream.concat(Stream.of(stopped.sentence()), stopped.trace().stream())
                            .toList()
                    : List.of(
                            "A language model looked for the old values too, and found none that the data bears out.");
            notes.forEach(note -> told.set(0, Suspicions.withEvidence(told.get(0), note)));
            return new Result(told, List.of());
        }
        Registry known = registry.knowing(search.accepted());
        try (Investigation wider = investigation.reconsider(known.respellings())) {
            return new Result(known.recognise(wider), search.accepted());
        }
    }
}
