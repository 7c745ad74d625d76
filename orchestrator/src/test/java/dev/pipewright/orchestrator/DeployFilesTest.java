package dev.pipewright.orchestrator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.cli.Main;
import dev.pipewright.orchestrator.telemetry.Metric;
import dev.pipewright.orchestrator.web.Route;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Whatever the files in deploy/ name exists in the product. {@code DeploymentIT} runs them. */
class DeployFilesTest {
    private static final Tree FILES = Tree.ofFolder(Path.of(System.getProperty("pipewright.home"), "deploy"));

    /** The first group of each match. */
    private static List<String> named(String folder, String pattern) {
        return FILES.paths().stream()
                .filter(path -> path.startsWith(folder))
                .flatMap(path ->
                        Pattern.compile(pattern).matcher(FILES.text(path)).results())
                .map(match -> match.group(1))
                .distinct()
                .toList();
    }

    @Test
    void everyVariable() {
        assertThat(named("", "\\b(PIPEWRIGHT_\\w+)"))
                .contains("PIPEWRIGHT_HOST")
                .isSubsetOf(ProductClasses.variables());
    }

    @Test
    void everyMetric() {
        List<String> ours = Stream.of(Metric.values())
                .map(metric -> metric.id().replace('.', '_'))
                .toList();

        assertThat(named("monitoring/", "\\b(pipewright_\\w+?)(?:_total|_seconds_bucket)?\\b"))
                .contains("pipewright_time_to_request")
                .isSubsetOf(ours);
    }

    @Test
    void everyCommandLine() {
        List<String> asLists = named("", "(?:args|command): \\[(.*)]");
        List<String> inScripts = named("ci/", "\\bpipewright (\\w+ --[^;\\n]*)");

        assertThat(asLists).hasSize(4);
        assertThat(inScripts).hasSize(2);
        Stream.concat(
                        asLists.stream().map(line -> line.split(", ")),
                        inScripts.stream().map(line -> line.split(" ")))
                .forEach(words -> assertThatNoException()
                        .as("%s", List.of(words))
                        .isThrownBy(() -> new CommandLine(new Main()).parseArgs(words)));
    }

    @Test
    void everyRoute() {
        // The last two are Quarkus's own.
        List<String> paths = Stream.concat(
                        Route.all().stream().map(Route::path), Stream.of("/q/health/live", "/q/health/ready"))
                .toList();

        assertThat(named("", "(/(?:q|api)/[\\w/-]*\\w)(?![\\w/-])"))
                .contains("/q/metrics")
                .isSubsetOf(paths);
        assertThat(named("nginx/", "location (\\S+)"))
                .contains("/mcp")
                .allMatch(prefix -> paths.stream().anyMatch(path -> path.startsWith(prefix)));
    }
}
