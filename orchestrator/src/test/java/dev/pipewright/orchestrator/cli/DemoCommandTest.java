package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DemoCommandTest {
    @Test
    void aShellThatIsSetUpForSlackAndAForgeCanStillRunTheDemo() {
        Map<String, String> shell = Stream.of(
                        "PATH",
                        "PIPEWRIGHT_TOKEN",
                        "PIPEWRIGHT_APPROVER_TOKEN",
                        "PIPEWRIGHT_SLACK_BOT_TOKEN",
                        "PIPEWRIGHT_SLACK_CHANNEL",
                        "PIPEWRIGHT_GITHUB_TOKEN")
                .collect(Collectors.toMap(name -> name, name -> "set"));

        assertThat(DemoCommand.isolated(shell))
                .containsOnlyKeys("PATH", "PIPEWRIGHT_TOKEN", "PIPEWRIGHT_APPROVER_TOKEN");
    }
}
