package dev.pipewright.agents.recognition;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.ColumnDrift;
import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.ReadingTools;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.model.Arguments;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Has a model look for a lost column's values in today's data. Only what the shared rows bear out is kept. */
public final class ConversionSearch {
    /** With fewer, an expression could simply list them. */
    private static final int FEWEST_SHARED_ROWS = 10;

    private static final int MAX_PROPOSALS = 6;

    private final Investigation investigation;
    private final Registry registry;
    private final List<ModelConversion> accepted = new ArrayList<>();
    private int proposals;
    private boolean finished;

    ConversionSearch(Investigation investigation, Registry registry) {
        this.investigation = investigation;
        this.registry = registry;
    }

    /** As {@code source.column}. Values that turned to null, or that read both ways, are no model's to guess. */
    public static List<String> candidates(Investigation investigation) {
        return investigation.sources().stream()
                .filter(source -> source.pairedRows() >= FEWEST_SHARED_ROWS && !source.isUnderfilled())
                .flatMap(source -> source.columns().stream()
                        .filter(column -> column.verdict() == ColumnDrift.Verdict.UNEXPLAINED
                                || (column.verdict() == ColumnDrift.Verdict.GONE
                                        && !source.added().isEmpty()))
                        .map(column -> source.source() + "." + column.column().name()))
                .toList();
    }

    List<ModelConversion> accepted() {
        return List.copyOf(accepted);
    }

    Ending ask(Counsel counsel, Task task, List<Finding> findings) {
        Inspector inspector = Inspector.of(investigation);
        List<Tool> tools = new ArrayList<>(ReadingTools.named(AgentRole.RECOGNITION.tools(), () -> inspector));
        tools.add(new ToolSketch(
                        "propose_conversion",
                        "Try an expression that gives a source's column its old values back. " + PureExpression.RULES)
                .needs("source", "The source's name")
                .needs("column", "The column as the last good run had it")
                .needs("from", "Today's column that holds its values")
                .needs("expression", "DuckDB SQL in which {value} stands for today's column; cast it to the old type")
                .mayTake("warehouse_expression", "The same in the pipeline's own dialect, if that differs")
                .does(this::propose));
        tools.add(new ToolSketch("finish", "Say that you have nothing more to propose.").does(given -> {
            finished = true;
            return "Done.";
        }));
        List<String> wanted = candidates(investigation);
        Briefing briefing = Briefing.ofFault(
                        investigation,
                        inspector,
                        findings.stream().map(Finding::subject).toList())
                .with(
                        "Your task",
                        "Find " + Words.list(wanted) + " in today's data. The pipeline's dialect is " + dialect() + ".")
                .withData(
                        "What the rules found",
                        findings.stream()
                                .map(finding -> finding.summary() + " " + String.join(" ", finding.evidence()))
                                .collect(joining("\n")));
        return counsel.ask(Request.about(
                task,
                AgentRole.RECOGNITION,
                briefing,
                tools,
                () -> finished || proposals == MAX_PROPOSALS || accepted.size() == wanted.size()));
    }

    private String propose(Arguments given) {
        String name = given.text("source") + "." + given.text("column");
        if (candidates(investigation).stream().noneMatch(name::equalsIgnoreCase)
                || accepted.stream().anyMatch(other -> name.equalsIgnoreCase(other.source() + "." + other.column()))) {
            throw new BadInputException(name + " is not a column that is still being looked for");
        }
        String onDuckDb = PureExpression.checked(given.text("expression"));
        String own = given.optionalText("warehouse_expression");
        ModelConversion conversion = new ModelConversion(
                given.text("source"),
                given.text("column"),
                given.text("from"),
                onDuckDb,
                own.isBlank() ? onDuckDb : PureExpression.checked(own));
        proposals++;
        try (Investigation wider = investigation.reconsider(registry.knowing(
                        Stream.concat(accepted.stream(), Stream.of(conversion)).toList())
                .respellings())) {
            Optional<ColumnDrift> judged = wider.sources().stream()
                    .filter(source -> source.source().equalsIgnoreCase(conversion.source())
                            && source.pairedRows() >= FEWEST_SHARED_ROWS)
                    .flatMap(source -> source.columns().stream())
                    .filter(column -> column.column().name().equalsIgnoreCase(conversion.column()))
                    .findFirst();
            if (judged.flatMap(ColumnDrift::repair).isEmpty()) {
                return "Not borne out. It must read every one of today's values, and give the old value and type on every shared row. Compare the two with a query.";
            }
            accepted.add(conversion);
            return "Borne out. " + judged.orElseThrow().evidence();
        }
    }

    private Dialect dialect() {
        return investigation.bench().pipeline().dialect(investigation.bench().code());
    }
}
