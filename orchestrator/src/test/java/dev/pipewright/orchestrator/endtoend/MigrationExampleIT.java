package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The example migration on real Spark, held to the states that its README lists. */
class MigrationExampleIT {
    private static final Pattern ROW =
            Pattern.compile("(?m)^\\| `(\\w+)` \\|.*\\| `(matches|fixed|escalated|blocked)` \\|$");

    @Test
    void endsWithEachScriptInTheRightState(@TempDir Path folder) throws IOException {
        Repo repo = Repo.ofExample("migration", folder);
        Map<String, String> listed = ROW.matcher(Files.readString(folder.resolve("README.md")))
                .results()
                .collect(Collectors.toMap(row -> row.group(1), row -> row.group(2)));
        String before = repo.state();

        Shell.Result result = Shell.run(
                folder, Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1"), Shell.PIPEWRIGHT, "validate", "--json");

        assertThat(result.code()).as(result.err()).isEqualTo(1);
        JsonNode report = result.json();
        assertThat(ConvertedScripts.each("status", report))
                .as(result.err())
                .hasSizeGreaterThanOrEqualTo(12)
                .isEqualTo(listed);
        assertThat(repo.git("diff", "--name-only", "main", report.get("branch").asText(), "--", ".", ":!docs")
                        .lines())
                .containsExactlyInAnyOrderElementsOf(ConvertedScripts.each("path", report).entrySet().stream()
                        .filter(script -> "fixed".equals(listed.get(script.getKey())))
                        .map(Map.Entry::getValue)
                        .toList());
        assertThat(repo.state()).isEqualTo(before);
    }
}
