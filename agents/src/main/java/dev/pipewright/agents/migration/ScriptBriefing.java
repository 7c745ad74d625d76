package dev.pipewright.agents.migration;

import dev.pipewright.agents.inspection.ScratchQuery;
import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.powercenter.MappingJson;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a model is told of a script, and what more it may read. Of the legacy output it gets the columns and the rows that differ. */
final class ScriptBriefing {
    private static final int FULL_ENTRIES = 3;
    private static final int PAGE = 9_000;

    private final Subject subject;
    private final Supplier<String> draft;
    private @Nullable ScratchQuery inputs;

    ScriptBriefing(Subject subject, Supplier<String> draft) {
        this.subject = subject;
        this.draft = draft;
    }

    /** @param byRules null where the script is yet to be drafted */
    Briefing opening(@Nullable Solution byRules) {
        Workbench bench = subject.bench();
        Assignment assignment = subject.assignment();
        return new Briefing(bench.code())
                .onFile(assignment.path(), "migration")
                .with("A reviewer's comments, the latest last", String.join("\n\n", assignment.guidance()))
                .with(
                        "Your task",
                        "%s %s, of the kind %s, run by %s. You have %s. Parameters: %s."
                                .formatted(
                                        byRules == null ? "Draft the script" : "Mend the script",
                                        assignment.path(),
                                        bench.config().kind().name().toLowerCase(Locale.ROOT),
                                        bench.engine(),
                                        Words.count(bench.counsel().attempts(), "attempt"),
                                        bench.config()
                                                .parameters()
                                                .of(assignment.node())
                                                .keySet()))
                .withData("How your draft fares", byRules == null ? "" : state(subject, byRules))
                .withData("Your draft", draft.get())
                .withData(
                        "The rules' changes, which your draft already holds",
                        byRules == null ? "" : String.join("\n", byRules.changes()))
                .withData(
                        "Schemas",
                        schemas("Input ", subject.schemas().inputs())
                                + schemas("Legacy output ", subject.schemas().expected()))
                .withData("The legacy mapping", mapping())
                .with("Checklist of known issues", bench.catalogue().checklist())
                .with("Known issues that match", byRules == null ? "" : entries(byRules.trial()));
    }

    List<Tool> readingTools() {
        return List.of(
                paged("read_script", "Read your draft.", draft),
                paged("read_mapping", "Read the legacy mapping, as JSON.", this::mapping),
                new ToolSketch("known_issue", "Read the full entry of a known issue.")
                        .needs("id", "As on the checklist")
                        .does(given -> subject.bench()
                                .catalogue()
                                .entry(given.text("id"))
                                .map(IssueEntry::text)
                                .orElseThrow(() -> new BadInputException("There is no such known issue"))),
                new ToolSketch("query", "Run one DuckDB SELECT on the script's inputs.")
                        .needs("sql", "It names tables bare")
                        .does(given -> inputs().run(given.text("sql"))));
    }

    /** The error or the differing rows, with values marked. */
    static String state(Subject subject, Solution solution) {
        Trial trial = solution.trial();
        if (trial.matches()) {
            return Differences.closeness(trial);
        }
        return trial.ran()
                ? Differences.detail(subject.legacy().differences(solution.outputs()))
                : "Fails"
                        + (trial.line() > 0 ? " at line " + trial.line() : "") + ": "
                        + RowValues.shorten(
                                Escalation.marked(
                                        subject, solution, trial.error().strip()),
                                2_000);
    }

    private String entries(Trial trial) {
        Variants variants = subject.variants(trial.text());
        Relevance relevance = new Relevance(subject.assignment().path(), trial, new ColumnFlow(trial.text()));
        return variants.suspects(variants.original()).stream()
                .filter(suspect -> suspect.kind() != Suspect.Kind.OPTIMIZATION)
                // The rules have tried those that come with a change.
                .sorted(Comparator.comparingInt(
                        suspect -> relevance.of(suspect, suspect.span()).rank()
                                + (suspect.changes().isEmpty() ? 0 : 1)))
                .map(Suspect::knownIssue)
                .distinct()
                .limit(FULL_ENTRIES)
                .flatMap(id -> subject.bench().catalogue().entry(id).stream())
                .map(entry -> "## " + entry.id() + "\n" + entry.text())
                .collect(Collectors.joining("\n\n"));
    }

    private String mapping() {
        Mapping mapping = subject.assignment().mapping();
        return mapping == null ? "" : MappingJson.write(mapping);
    }

    private static String schemas(String role, Map<String, List<Column>> tables) {
        return tables.entrySet().stream()
                .map(table -> role
                        + table.getKey()
                        + table.getValue().stream()
                                .map(column -> column.name() + " " + column.type())
                                .collect(Collectors.joining(", ", "(", ")\n")))
                .collect(Collectors.joining());
    }

    /** Secrets go before the text is cut, since half of one would not be found. */
    private static Tool paged(String name, String description, Supplier<String> content) {
        return new ToolSketch(name, description).mayTake("page", "From 1").does(given -> {
            String text = Secrets.redact(content.get());
            String asked = given.optionalText("page");
            int pages = Math.max(1, (text.length() + PAGE - 1) / PAGE);
            int page = asked.matches("[1-9]\\d{0,5}") ? Math.min(pages, Integer.parseInt(asked)) : 1;
            return "Page %d of %d:\n%s"
                    .formatted(page, pages, text.substring((page - 1) * PAGE, Math.min(text.length(), page * PAGE)));
        });
    }

    private ScratchQuery inputs() {
        if (inputs == null) {
            TableSet tables = subject.schemas().load(subject.schemas().namedInputs());
            inputs = new ScratchQuery(
                    subject.scratch(),
                    new Run(new Graph(List.of()), tables, tables, Map.of(), List.of(), List.of()),
                    null,
                    subject.bench().config().onCall().rowValues());
        }
        return inputs;
    }
}
