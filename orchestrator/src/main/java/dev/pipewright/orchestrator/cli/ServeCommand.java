package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.service.NodeRole;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.service.Site;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = "Run the service until Ctrl-C. A restart resumes where it stopped.",
        footer =
                "%nAddresses, tokens, forges, Slack and models are set by PIPEWRIGHT_ variables: see docs/configuration.md. 'pipewright doctor' checks them.")
final class ServeCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Option(names = "--port", paramLabel = "N", description = "The HTTP port; 0 for any. Default: 8080.")
    int port = Listening.USUAL_PORT;

    @Option(
            names = "--role",
            paramLabel = "ROLE",
            description = "all, orchestrator or worker; the last two need outside Kafka and PostgreSQL. Default: all.")
    String role = NodeRole.ALL.label();

    @Override
    public Integer call() throws InterruptedException {
        Site site = options.site();
        int chosen = Listening.port(site, port);
        try (Service service = Service.start(site, true, NodeRole.named(role))) {
            Listening listening = Listening.start(service, site, chosen);
            if (!service.role().orchestrates()) {
                output.result(
                        listening.addresses(),
                        "Working on %s. Health is at %s/q/health.".formatted(site, listening.url()));
                // The audit trail is the orchestrators' to show.
                Thread.currentThread().join();
            }
            output.result(listening.addresses(), """
                    Watching %s.
                      Pages and API   %s
                      Kafka           %s, topic %s
                      API token       %s
                      Approver token  %s""".formatted(
                            site,
                            listening.url(),
                            listening.kafka(),
                            Topics.SIGNALS,
                            whereIs(Setting.PIPEWRIGHT_TOKEN, "token", site, service),
                            whereIs(Setting.PIPEWRIGHT_APPROVER_TOKEN, "approver-token", site, service)));
            new Progress(service, output).forever();
            return 0;
        }
    }

    private static String whereIs(Setting token, String file, Site site, Service service) {
        return "in "
                + (token.in(site.environment()).isPresent()
                        ? token
                        : service.data().resolve(file));
    }
}
