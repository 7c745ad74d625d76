package dev.pipewright.orchestrator;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaEnumConstant;
import dev.pipewright.agents.knownissues.KnownIssue;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.integrations.checks.CheckType;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.Variable;
import dev.pipewright.orchestrator.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Whatever a user can name is in the manual. */
class ManualTest {
    private static String page(String name) throws IOException {
        return Files.readString(Path.of(System.getProperty("pipewright.home"), "docs", name));
    }

    private static List<String> inCode(Stream<String> names) {
        return names.map(name -> "`" + name + "`").toList();
    }

    @Test
    void everyVariable() throws IOException {
        var declared = ProductClasses.ALL.stream()
                .filter(type -> type.isEnum() && type.isAssignableTo(Variable.class))
                .flatMap(type -> type.getEnumConstants().stream())
                .map(JavaEnumConstant::name)
                .toList();
        var manual = new StringBuilder();
        try (var pages = Files.newDirectoryStream(Path.of(System.getProperty("pipewright.home"), "docs"), "*.md")) {
            for (Path page : pages) {
                manual.append(Files.readString(page));
            }
        }

        assertThat(declared).contains("PIPEWRIGHT_TOKEN").allMatch(name -> manual.indexOf("`" + name + "`") >= 0);
    }

    @Test
    void everyKeyAndCheck() throws IOException {
        assertThat(page("configuration.md"))
                .contains(inCode(ConfigFile.KEYS.stream()))
                .contains(inCode(CheckType.labels().stream()));
    }

    @Test
    void everyKnownIssue() throws IOException {
        assertThat(page("repairs.md"))
                .contains(inCode(Registry.builtIn().issues().stream().map(KnownIssue::id)))
                .contains(inCode(Stream.of(Unexplained.OBSERVED, Unexplained.NOT_REPRODUCED)));
    }

    @Test
    void everyCommand() throws IOException {
        assertThat(page("commands.md"))
                .contains(new CommandLine(new Main())
                        .getSubcommands().keySet().stream()
                                .map(name -> "`" + name)
                                .toList());
    }
}
