package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pipewright.orchestrator.service.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A real nginx with the shipped example. Only its addresses, its certificate and its read timeouts are changed. */
final class Nginx implements AutoCloseable {
    /** Just above the slowest heartbeat. */
    static final Duration READ_TIMEOUT = Duration.ofSeconds(20);

    private final Process process;

    Nginx(Path program, Path folder, int port, String serviceUrl) throws IOException {
        Shell.run(folder, "sh", "-c", """
                        openssl req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key.pem -out certificate.pem \
                          -subj /CN=localhost -addext subjectAltName=DNS:localhost""").succeeded();
        String example = Files.readString(Shell.HOME.resolve("deploy/nginx/pipewright.conf"))
                .replace("127.0.0.1:8080", serviceUrl.replace("http://", ""))
                .replace("listen 80", "listen 127.0.0.1:" + Ports.anyFree())
                .replace("listen 443", "listen 127.0.0.1:" + port)
                .replace("pipewright.example.com", "localhost")
                .replace("/etc/ssl/pipewright/", "")
                .replaceAll("proxy_read_timeout \\w+", "proxy_read_timeout " + READ_TIMEOUT.toSeconds());
        Files.writeString(folder.resolve("nginx.conf"), """
                daemon off; master_process off; pid nginx.pid; error_log stderr;
                events {}
                http {
                    access_log off;
                    client_body_temp_path temp; proxy_temp_path temp;
                    fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
                    %s
                }
                """.formatted(example));
        Path log = folder.resolve("nginx.log");
        String[] command = {program.toString(), "-p", folder + "/", "-c", "nginx.conf"};
        process = Shell.builder(folder, Map.of(), command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().until(() -> !Ports.isFree(Ports.LOOPBACK, port) || !process.isAlive());
        assertThat(process.isAlive()).as("%s", Files.readString(log)).isTrue();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().orTimeout(1, TimeUnit.MINUTES).join();
    }
}
