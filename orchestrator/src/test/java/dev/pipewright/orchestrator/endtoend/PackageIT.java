package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.orchestrator.web.OpenApi;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The release archive on a bare machine: read-only, behind a link, with a JRE and a few basic programs, no home folder,
 * a locale that is not installed, and a user who is not root.
 */
class PackageIT {
    private static final boolean IS_ROOT = System.getProperty("user.name").equals("root");
    private static final String NOBODY = "65534";

    @TempDir
    static Path folder;

    private static String version;
    private static Path release;
    private static Path programs;
    private static Path work;
    private static Path temporary;

    @BeforeAll
    static void install() throws IOException {
        version = Files.readString(Shell.HOME.resolve("pom.xml")).split("</?version>", -1)[1];
        String archive = run(Shell.HOME.resolve("bin/package"), "--fast", "--to", folder);
        Path place = Files.createDirectory(folder.resolve("my programs"));
        run("tar", "-xzf", archive, "-C", place);
        release = place.resolve("pipewright-" + version);

        programs = Files.createDirectory(folder.resolve("bin"));
        Files.createSymbolicLink(
                programs.resolve("pipewright"), programs.relativize(release.resolve("bin/pipewright")));
        Files.createSymbolicLink(programs.resolve("java"), Path.of(System.getProperty("java.home"), "bin/java"));
        for (String program : List.of("bash", "dirname", "readlink", "uname")) {
            Files.createSymbolicLink(programs.resolve(program), Path.of(run("sh", "-c", "command -v " + program)));
        }
        work = Files.createDirectory(folder.resolve("my work"));
        temporary = Files.createDirectory(folder.resolve("tmp"));
        run("chmod", "a+rx", folder, place, programs);
        run("chmod", "a+rwx", work, temporary);
        run("chmod", "-R", "a-w", release);
    }

    @AfterAll
    static void uninstall() {
        run("chmod", "-R", "u+w", folder);
        run("rm", "-r", programs);
    }

    private static String run(Object... command) {
        return Shell.run(folder, Stream.of(command).map(String::valueOf).toArray(String[]::new))
                .succeeded()
                .out()
                .strip();
    }

    private static Shell.Result asUser(String... command) {
        List<String> words = new ArrayList<>();
        if (IS_ROOT) {
            words.addAll(List.of("setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups"));
        }
        words.addAll(List.of("env", "-i", "PATH=" + programs, "LANG=xx_XX.UTF-8"));
        // The JDK's own modules, such as the compiler, are hidden, which leaves those of a JRE.
        words.add("JAVA_OPTS=-Djava.io.tmpdir=%s --limit-modules %s"
                .formatted(temporary, "java.se,jdk.unsupported,jdk.management,jdk.net,jdk.zipfs,jdk.crypto.ec"));
        words.addAll(List.of(command));
        return Shell.run(work, words.toArray(String[]::new));
    }

    @Test
    void theDemoReachesAProvenOneLineFix() {
        Shell.Result demo = asUser("pipewright", "demo", "--exit", "--json").succeeded();

        JsonNode incident = demo.json().at("/incidents/0");
        assertThat(incident.get("proof").asText()).isEqualTo("proven");
        assertThat(incident.at("/request/state").asText()).isEqualTo("open");
        Path git = Path.of(demo.json().get("repo").asText(), ".git");
        assertThat(run(
                        "git",
                        "--git-dir",
                        git,
                        "diff",
                        "--numstat",
                        "main",
                        incident.get("branch").asText(),
                        "--",
                        "models"))
                .isEqualTo("1\t1\tmodels/stg_orders.sql");
        assertThat(demo.err()).doesNotContain("WARN", "ERROR", "SEVERE");
        assertThat(work).isEmptyDirectory();
    }

    @Test
    void theVersionIsMavens() {
        assertThat(asUser("pipewright", "--version").succeeded().out()).isEqualTo("pipewright " + version + "\n");
        assertThat(OpenApi.class.getResourceAsStream("openapi.yaml"))
                .asString(UTF_8)
                .contains("\n  version: " + version + "\n");
    }

    @Test
    void bashCompletesCommandsAndOptions() {
        String script = """
                source "$0"
                offer() { COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"; _complete_pipewright; echo "${COMPREPLY[@]}"; }
                offer pipewright tri
                offer pipewright serve --po
                """;

        assertThat(asUser("bash", "-c", script, release + "/completion/pipewright.bash")
                        .out()
                        .lines()
                        .map(String::strip))
                .containsExactly("triage", "--port");
    }

    @Test
    void itHoldsTheManualAndWhatADeploymentNeeds() {
        assertThat(List.of(
                        "README.md",
                        "docs/pipewright.schema.json",
                        "deploy/Dockerfile",
                        "requirements/dbt.txt",
                        "examples/orders-dbt/.gitignore"))
                .allSatisfy(path -> assertThat(release.resolve(path)).isNotEmptyFile());
    }

    @Test
    void anOlderJavaIsNamed() throws IOException {
        Path old = Files.createDirectories(folder.resolve("old java/bin")).getParent();
        Files.copy(programs.resolve("uname"), old.resolve("bin/java"));
        Files.writeString(old.resolve("release"), "JAVA_VERSION=\"11.0.2\"\n");

        Shell.Result refused =
                Shell.run(folder, Map.of("JAVA_HOME", old.toString()), programs + "/pipewright", "--version");

        assertThat(refused.code()).isEqualTo(3);
        assertThat(refused.err()).contains("Java 17 or later is needed", "is Java 11");
    }
}
