package dev.pipewright.agents.knowledge;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What a team has written under {@code .pipewright/}, beside the built-in known issues.
 *
 * @param knownIssues the team's first
 * @param problems the files that were left out
 */
public record TeamKnowledge(
        List<TeamRule> rules,
        List<TeamCommand> commands,
        List<CustomAgent> agents,
        List<IssueEntry> knownIssues,
        List<Problem> problems) {
    public static final String FOLDER = ".pipewright/";

    public TeamKnowledge {
        rules = List.copyOf(rules);
        commands = List.copyOf(commands);
        agents = List.copyOf(agents);
        knownIssues = List.copyOf(knownIssues);
        problems = List.copyOf(problems);
    }

    /** The tree must be the default branch's: nobody has approved what another holds. A broken file costs only itself. */
    public static TeamKnowledge read(Tree tree) {
        Shelves shelves = new Shelves(tree);
        List<TeamRule> rules = shelves.read("rules", TeamRule.KEYS, TeamRule::of, TeamRule::name);
        List<CustomAgent> agents = shelves.read("agents", CustomAgent.KEYS, CustomAgent::of, CustomAgent::name);
        List<TeamCommand> commands =
                shelves.read("commands", TeamCommand.KEYS, page -> command(page, agents), TeamCommand::name);
        List<IssueEntry> issues =
                new ArrayList<>(shelves.read("known-issues", IssueEntry.KEYS, TeamKnowledge::entry, IssueEntry::id));
        issues.addAll(BuiltInEntries.OF_INCIDENTS);
        return new TeamKnowledge(rules, commands, agents, issues, shelves.problems());
    }

    private static TeamCommand command(Page page, List<CustomAgent> agents) {
        TeamCommand command = TeamCommand.of(page);
        if (command.agent() != null
                && agents.stream().noneMatch(agent -> agent.name().equals(command.agent()))) {
            throw page.field("agent")
                    .orElseThrow()
                    .mistake("there is no agent '" + command.agent() + "' in " + FOLDER + "agents/");
        }
        return command;
    }

    private static IssueEntry entry(Page page) {
        if (BuiltInEntries.ALL.stream().anyMatch(builtIn -> builtIn.id().equals(page.handle()))) {
            throw new BrokenFileException(1, page.handle() + " is a built-in known issue; give the file another name");
        }
        return IssueEntry.of(page);
    }

    /** Every built-in known issue, of incidents and of migrations. */
    public static List<IssueEntry> builtInIssues() {
        return BuiltInEntries.ALL;
    }

    /** The same, with the built-in known issues of migrations in place of those of incidents. */
    public TeamKnowledge forMigration() {
        List<IssueEntry> issues = Stream.concat(teamIssues().stream(), BuiltInEntries.OF_MIGRATIONS.stream())
                .toList();
        return new TeamKnowledge(rules, commands, agents, issues, problems);
    }

    /** The rules for work on these files, with this code, error or question at hand. */
    public List<TeamRule> rulesFor(Collection<String> paths, String text) {
        return rules.stream().filter(rule -> rule.appliesTo(paths, text)).toList();
    }

    public Optional<TeamCommand> command(String name) {
        return commands.stream()
                .filter(command -> command.name().equalsIgnoreCase(name))
                .findFirst();
    }

    public Optional<CustomAgent> agent(String name) {
        return agents.stream()
                .filter(agent -> agent.name().equalsIgnoreCase(name))
                .findFirst();
    }

    public Optional<IssueEntry> knownIssue(String id) {
        return Stream.concat(knownIssues.stream(), BuiltInEntries.ALL.stream())
                .filter(entry -> entry.id().equals(id))
                .findFirst();
    }

    /** The known issues that the team wrote or approved. */
    public List<IssueEntry> teamIssues() {
        return knownIssues.stream().filter(entry -> !entry.isBuiltIn()).toList();
    }

    /** The first tier, as Markdown: a line for each known issue, under each component that it is about. */
    public String checklist() {
        SortedMap<String, List<String>> lines = new TreeMap<>();
        knownIssues.forEach(entry -> entry.components()
                .forEach(component -> lines.computeIfAbsent(component, key -> new ArrayList<>())
                        .add("- " + entry.id() + ": " + entry.check())));
        return lines.entrySet().stream()
                .map(group -> "### " + group.getKey() + "\n" + String.join("\n", group.getValue()) + "\n")
                .collect(joining("\n"));
    }

    /** The second tier: the entries that this code or error points to, the likeliest first. */
    public List<IssueEntry> matching(String code, String error) {
        Category category =
                error.isBlank() ? Category.UNKNOWN : ErrorReader.read(error).category();
        return knownIssues.stream()
                .map(entry -> Map.entry(entry, entry.relevance(code, error, category)))
                .filter(scored -> scored.getValue() > 0)
                .sorted(Map.Entry.<IssueEntry, Long>comparingByValue().reversed())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** For {@code doctor}. */
    public List<Checkup> checkups() {
        String subject = "Team knowledge";
        List<String> counts = List.of(
                Words.count(rules.size(), "rule"),
                Words.count(commands.size(), "command"),
                Words.count(agents.size(), "agent"),
                Words.count(teamIssues().size(), "known issue"));
        return Stream.concat(
                        Stream.of(Checkup.ok(subject, FOLDER + " holds " + Words.list(counts) + ".")),
                        problems.stream()
                                .map(problem -> Checkup.warning(
                                        subject,
                                        problem.toString(),
                                        "Mend the file on the default branch; until then it is left out.")))
                .toList();
    }
}
