package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.decode.Events;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.RunningService;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.Tables;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "triage",
        description = "Handle the events in these files, leave any fixes on branches, and exit.",
        footer =
                "%nAfter a failed dbt build:%n  pipewright triage target/run_results.json%n%nIf 'serve' runs on the same data folder, it does the work.")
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
        Site site = options.site();
        Optional<RunningService> running = RunningService.of(site, output::progress);
        if (running.isPresent()) {
            try (RunningService service = running.get()) {
                return report(new Handover(service, output).settle(read.events()), read, service.database(), site);
            }
        }
        try (Service service = Service.start(site, false)) {
            return report(settle(read.events(), service), read, service.database(), site);
        }
    }

    private List<Incidents.Stored> settle(List<Event> events, Service service) throws InterruptedException {
        long lastSignal = service.database().read(tables -> tables.inbox().lastSignal());
        service.intake().accept(events);
        Progress progress = new Progress(service, output);
        progress.until(Tables::isIdle);
        if (service.slack().isPresent()) {
            service.slack().get().awaitDelivery(Duration.ofSeconds(30));
            progress.until(tables -> true);
        }
        return service.database().read(tables -> tables.incidents().ofEvents(events, lastSignal));
    }

    private int report(List<Incidents.Stored> stored, Events.Decoded read, Database database, Site site) {
        List<IncidentView> incidents = stored.stream()
                .map(incident -> IncidentView.of(incident, database))
                .toList();
        output.result(
                new Report(incidents, read.problems()),
                IncidentText.of(incidents) + IncidentText.howToMerge(incidents, site::isRemote));
        if (stored.stream().anyMatch(incident -> incident.incident().couldNotBeInvestigated())) {
            return Main.FAILURE;
        }
        return read.problems().isEmpty() ? 0 : Main.BAD_INPUT;
    }
}
