package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.service.DataFolder;
import dev.pipewright.orchestrator.service.Ports;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.web.Access;
import dev.pipewright.orchestrator.web.Credential;
import dev.pipewright.orchestrator.web.PublicAddress;
import dev.pipewright.orchestrator.web.WebServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.TreeMap;

/** A service that answers HTTP. Its addresses are also left in the data folder, for scripts. */
record Listening(String url, String kafka, Access access) {
    static final int USUAL_PORT = 8080;

    /** The port and the settings of the pages are checked before the servers start, so that a mistake costs no wait. Port 0 means any. */
    static int port(Site site, int wanted) {
        Credential.allIn(site.environment());
        PublicAddress.in(site.environment());
        if (wanted < 0 || wanted > 65_535) {
            throw new BadInputException("--port must be from 0 to 65535, not " + wanted);
        }
        if (wanted != 0 && !Ports.isFree(host(site), wanted)) {
            String problem = "Cannot listen on " + host(site) + ":" + wanted;
            Path data = site.dataFolder();
            throw new BadInputException(
                    Files.isDirectory(data) && DataFolder.isInUse(data)
                            ? problem + ", and another Pipewright is using " + data
                                    + "; stop it, or give this one its own --port and --data"
                            : problem + "; choose another --port");
        }
        return wanted == 0 ? Ports.anyFree() : wanted;
    }

    static Listening start(Service service, Site site, int port) {
        DataFolder data = service.data();
        Access access = new Access(
                Setting.PIPEWRIGHT_TOKEN.in(site.environment()).orElseGet(() -> data.secret("token")),
                Setting.PIPEWRIGHT_APPROVER_TOKEN.in(site.environment()).orElseGet(() -> data.secret("approver-token")),
                Credential.allIn(site.environment()),
                Setting.PIPEWRIGHT_DBT_CLOUD_SECRET.in(site.environment()).orElse(null),
                Clock.systemUTC());
        String host = host(site);
        Listening listening = new Listening(
                "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port,
                service.kafkaAddress(),
                access);
        data.write("addresses.json", Json.write(listening.addresses()));
        WebServer.start(service, access, host, port);
        return listening;
    }

    Map<String, String> addresses() {
        return new TreeMap<>(Map.of("http", url, "kafka", kafka));
    }

    private static String host(Site site) {
        return Setting.PIPEWRIGHT_HOST.in(site.environment()).orElseThrow();
    }
}
