package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.Signal;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.service.Ports;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.service.Site;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "demo", description = "Break a copy of the example pipeline, and watch it being repaired.")
final class DemoCommand implements Callable<Integer> {
    @Option(names = "--exit", description = "Stop once the fix is offered, instead of serving the review.")
    boolean exit;

    @Option(names = "--port", paramLabel = "N", description = "The HTTP port. Default: 8080, or any if that is taken.")
    @Nullable
    Integer port;

    @Mixin
    Output output = new Output();

    private record Report(List<IncidentView> incidents, String repo) {}

    @Override
    public Integer call() throws InterruptedException, IOException {
        DemoPipeline pipeline = DemoPipeline.copy();
        output.progress("Copied the example orders pipeline to " + pipeline.folder() + ".");
        output.progress(pipeline.breakUpstream());
        Site site = new Site(List.of(pipeline.folder().toString()), null, isolated(System.getenv()));
        int chosen = Listening.port(
                site,
                port != null ? port : Ports.isFree(Ports.LOOPBACK, Listening.USUAL_PORT) ? Listening.USUAL_PORT : 0);
        Signal.PipelineFailed failure = pipeline.run(site);
        output.progress("The nightly run fails in " + failure.node() + ": "
                + ErrorReader.read(failure.error()).line());
        output.progress("Starting Kafka and PostgreSQL.");
        try (Service service = Service.start(site, !exit)) {
            service.bus().send(List.of(DemoPipeline.event(failure)));
            output.progress("Sent the error to the topic " + Topics.SIGNALS + ".\n");
            Progress progress = new Progress(service, output);
            progress.until(tables -> !tables.incidents().page(Long.MAX_VALUE, 1).isEmpty() && tables.isIdle());
            List<IncidentView> incidents =
                    IncidentPage.read(service.database(), Paging.of(null, null)).incidents();
            output.result(new Report(incidents, pipeline.folder().toString()), IncidentText.of(incidents));
            if (exit) {
                output.progress("\nTo review it: pipewright serve --repo " + pipeline.folder());
            } else {
                Listening listening = Listening.start(service, site, chosen);
                boolean isOwnToken =
                        Setting.PIPEWRIGHT_APPROVER_TOKEN.in(site.environment()).isEmpty();
                output.progress("\nReview it at %s/incidents/%s%s\nCtrl-C stops everything."
                        .formatted(
                                listening.url(),
                                incidents.get(0).id(),
                                isOwnToken ? "#token=" + listening.access().approverToken() : ""));
                progress.forever();
            }
            return "proven".equals(incidents.get(0).proof()) ? 0 : Main.FAILURE;
        }
    }

    /** The demo must never reach a real installation's servers, whatever the environment says. Only our own tokens stay. */
    static Map<String, String> isolated(Map<String, String> environment) {
        Map<String, String> kept = new HashMap<>(environment);
        kept.keySet().removeIf(name -> name.matches("PIPEWRIGHT_(?!(APPROVER_|VIEWER_)?TOKEN$).*"));
        return kept;
    }
}
