package dev.pipewright.orchestrator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knownissues.KnownIssue;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.integrations.checks.CheckType;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** Whatever a user can name is in the manual. */
class ManualTest {
    private static final Path HOME = Path.of(System.getProperty("pipewright.home"));
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#\\s]*)(?:#([^)\\s]+))?\\)");

    private static String page(String name) throws IOException {
        return Files.readString(HOME.resolve("docs").resolve(name));
    }

    private static List<Path> pages() {
        return Folders.list(HOME.resolve("docs")).stream()
                .filter(file -> file.toString().endsWith(".md"))
                .toList();
    }

    private static String wholeManual() throws IOException {
        var manual = new StringBuilder();
        for (Path page : pages()) {
            manual.append(Files.readString(page));
        }
        return manual.toString();
    }

    private static String prose(Path page) throws IOException {
        return Files.readString(page).replaceAll("(?ms)^(`{3,}).*?^\\1$", "");
    }

    /** As GitHub makes them from headings. */
    private static List<String> anchors(Path page) throws IOException {
        return prose(page)
                .lines()
                .filter(line -> line.startsWith("#"))
                .map(heading -> heading.replaceFirst("#+ ", "")
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private static List<String> inCode(Stream<String> names) {
        return names.map(name -> "`" + name + "`").toList();
    }

    @Test
    void everyVariable() throws IOException {
        String manual = wholeManual();

        assertThat(ProductClasses.variables())
                .contains("PIPEWRIGHT_TOKEN")
                .allMatch(name -> manual.contains("`" + name + "`"));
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

    @Test
    void everyFlag() throws IOException {
        var flags = new CommandLine(new Main())
                .getSubcommands().values().stream()
                        .flatMap(command -> command.getCommandSpec().options().stream())
                        .filter(option -> !option.hidden() && !option.usageHelp())
                        .map(option -> option.longestName())
                        .distinct()
                        .toList();

        assertThat(flags).contains("--repo");
        assertThat(wholeManual()).contains(flags);
    }

    @Test
    void theReadmeListsEveryPage() throws IOException {
        assertThat(Files.readString(HOME.resolve("README.md")))
                .contains(pages().stream()
                        .map(page -> "](docs/" + page.getFileName() + ") |")
                        .toList());
    }

    @Test
    void everyLinkLeadsSomewhere() throws IOException {
        List<String> broken = new ArrayList<>();
        int links = 0;
        for (Path page : Stream.concat(pages().stream(), Stream.of(HOME.resolve("README.md")))
                .toList()) {
            for (MatchResult link : LINK.matcher(prose(page)).results().toList()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                if (!Files.exists(target)
                        || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
                    broken.add(page.getFileName() + " " + link.group());
                }
                links++;
            }
        }

        assertThat(links).isPositive();
        assertThat(broken).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"NightlyDecoder, events.decode", "ReversedText, agents.spellings"})
    void theContributorsExamplesCompile(String name, String inPackage, @TempDir Path folder) throws IOException {
        Matcher example =
                Pattern.compile("```java\n([^`]*class " + name + "[^`]*)```").matcher(page("contributing.md"));
        assertThat(example.find()).isTrue();
        Path source = Files.writeString(
                folder.resolve(name + ".java"),
                "package dev.pipewright.%s; import java.util.*; import com.fasterxml.jackson.databind.*; import dev.pipewright.events.*; %s"
                        .formatted(inPackage, example.group(1)));

        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", folder.toString(), source.toString()))
                .isZero();
    }
}
