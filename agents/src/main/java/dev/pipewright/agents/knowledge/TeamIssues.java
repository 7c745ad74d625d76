package dev.pipewright.agents.knowledge;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.KnownIssue;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.knownissues.TeamConversion;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Makes a team's known issues act beside the built-in ones, through the same gate and with no model. */
public final class TeamIssues {
    private TeamIssues() {}

    /** An investigation must be opened with the respellings of the registry that this gives. */
    public static Registry addTo(Registry registry, TeamKnowledge knowledge) {
        List<TeamConversion> conversions = knowledge.teamIssues().stream()
                .filter(entry -> !entry.conversions().isEmpty())
                .map(TeamConversion::new)
                .toList();
        Registry converting = new Registry(
                Stream.concat(registry.issues().stream(), conversions.stream().map(TeamConversion::issue))
                        .toList(),
                Stream.concat(conversions.stream(), registry.respellings().stream())
                        .toList());
        List<PatternIssue> patterns = knowledge.teamIssues().stream()
                .filter(entry -> !entry.rewriter().patterns().isEmpty())
                .map(PatternIssue::new)
                .toList();
        if (patterns.isEmpty()) {
            return converting;
        }
        List<KnownIssue> issues = new ArrayList<>(List.of(new PatternSearch(converting, patterns)));
        issues.addAll(patterns);
        converting.issues().stream().map(RemediesOnly::new).forEach(issues::add);
        return new Registry(issues, converting.respellings());
    }

    /** Its findings come through {@link PatternSearch}, which may replace them. */
    private record RemediesOnly(KnownIssue issue) implements KnownIssue {
        @Override
        public String id() {
            return issue.id();
        }

        @Override
        public List<Finding> recognise(Investigation investigation) {
            return List.of();
        }

        @Override
        public List<Remedy> remedies(Finding finding, Investigation investigation) {
            return issue.remedies(finding, investigation);
        }
    }
}
