package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.decode.Events;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.Tables;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "triage",
        description = "Handle the events in these files, leave any fixes on branches, and exit.",
        footer = "%nAfter a failed dbt build:%n  pipewright triage target/run_results.json")
final class TriageCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "Events as JSON or JSON Lines, or dbt's run_results.json.")
    List<Path> files = new ArrayList<>();

    private record Report(List<IncidentView> incidents, List<String> unreadable) {}

    @Override
    public Integer call() throws InterruptedException {
        Events.Decoded read = EventFiles.read(files, output::progress);
        if (read.events().isEmpty()) {
            throw new BadInputException(read.problems().get(0));
        }
        read.problems().forEach(problem -> output.progress("pipewright: " + problem));
        try (Service service = Service.start(options.site(), false)) {
            long lastSignal = service.database().read(tables -> tables.inbox().lastSignal());
            service.intake().accept(read.events());
            Progress progress = new Progress(service, output);
            progress.until(Tables::isIdle);
            if (service.slack().isPresent()) {
                service.slack().get().awaitDelivery(Duration.ofSeconds(30));
                progress.until(tables -> true);
            }
            List<Incidents.Stored> stored =
                    service.database().read(tables -> tables.incidents().ofEvents(read.events(), lastSignal));
            List<IncidentView> incidents = stored.stream()
                    .map(incident -> IncidentView.of(incident, service.database()))
                    .toList();
            output.result(
                    new Report(incidents, read.problems()),
                    IncidentText.of(incidents)
                            + IncidentText.howToMerge(
                                    incidents,
                                    project -> service.projects()
                                            .find(project)
                                            .filter(Watched::isRemote)
                                            .isPresent()));
            if (stored.stream().anyMatch(incident -> incident.incident().couldNotBeInvestigated())) {
                return Main.FAILURE;
            }
            return read.problems().isEmpty() ? 0 : Main.BAD_INPUT;
        }
    }
}
