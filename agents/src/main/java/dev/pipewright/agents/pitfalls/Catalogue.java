package dev.pipewright.agents.pitfalls;

import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.integrations.files.Tree;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The known issues of a migration, built in and the team's own: where a script may have them, and what they are. */
public final class Catalogue {
    private static final Logger LOG = LoggerFactory.getLogger(Catalogue.class);
    private static final List<Pitfall> BUILT_IN =
            ServiceLoader.load(Pitfall.class, Pitfall.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList();

    private final TeamKnowledge knowledge;
    private final List<Pitfall> pitfalls;

    private Catalogue(TeamKnowledge knowledge) {
        this.knowledge = knowledge.forMigration();
        this.pitfalls = Stream.concat(knowledge.teamIssues().stream().map(TeamPitfall::new), BUILT_IN.stream())
                .toList();
    }

    public static Catalogue of(TeamKnowledge knowledge) {
        return new Catalogue(knowledge);
    }

    public static Catalogue builtIn() {
        return of(TeamKnowledge.read(Tree.empty()));
    }

    /** In the order of the text; at one place, the team's come first. */
    public List<Suspect> suspects(Script script) {
        return pitfalls.stream()
                .flatMap(pitfall -> guarded(pitfall, script, () -> pitfall.find(script)).stream())
                .map(suspect -> suspect.withChangesThatFit(script.text()))
                .distinct()
                .sorted(Comparator.comparingInt(suspect -> suspect.span().start()))
                .toList();
    }

    /** A rule that trips over odd code finds nothing there, and the others go on. */
    public static List<Suspect> guarded(Object rule, Script script, Supplier<List<Suspect>> finding) {
        try {
            return finding.get();
        } catch (RuntimeException | StackOverflowError e) {
            LOG.warn("The rule {} could not read {}", rule.getClass().getSimpleName(), script.path(), e);
            return List.of();
        }
    }

    /** The team's first. */
    public List<IssueEntry> entries() {
        return knowledge.knownIssues();
    }

    public Optional<IssueEntry> entry(String id) {
        return knowledge.knownIssue(id);
    }

    /** The first tier, as Markdown. */
    public String checklist() {
        return knowledge.checklist();
    }
}
