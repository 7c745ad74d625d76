package dev.pipewright.orchestrator.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.TestDatabase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeSettingsTest {
    private static final String BOOTSTRAP = "PIPEWRIGHT_KAFKA_BOOTSTRAP";
    private static final String PROTOCOL = "PIPEWRIGHT_KAFKA_SECURITY_PROTOCOL";
    private static final String JAAS = "PIPEWRIGHT_KAFKA_SASL_JAAS_CONFIG";

    @TempDir
    Path folder;

    @Test
    void aRoleNamesAllThatItLacksBeforeAnythingStarts() {
        Site site = new Site(List.of("shop"), folder.resolve("data"), Map.of());

        assertThatThrownBy(() -> Service.start(site, true, NodeRole.WORKER))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("--role worker", BOOTSTRAP, "PIPEWRIGHT_DATABASE_URL", "URL for each --repo")
                .hasMessageNotContaining("TOKEN");
        assertThatThrownBy(() -> Service.start(site, true, NodeRole.ORCHESTRATOR))
                .hasMessageContaining("PIPEWRIGHT_APPROVER_TOKEN");
        assertThatThrownBy(() -> NodeRole.named("boss")).hasMessageContaining("all, orchestrator or worker");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aNodeThatWouldDisagreeWithARunningOneIsRefused() {
        TestDatabase.empty();
        join("first", "all", "shop");
        join("first", "all", "shop");
        // However long the next steps take, it has not fallen silent.
        TestDatabase.execute("update nodes set seen_at = now() + interval '1 hour'");
        join("second", "worker", "shop").close();

        assertThatThrownBy(() -> join("third", "worker", "bank"))
                .hasMessageContaining("watches shop (main), and this one bank (main)");
        assertThatThrownBy(() -> join("third", "all", "shop")).hasMessageContaining("PIPEWRIGHT_TOKEN");

        TestDatabase.execute("update nodes set seen_at = now() - interval '1 minute'");
        join("third", "all", "bank");
        assertThat(TestDatabase.texts("select id from nodes")).containsExactlyInAnyOrder("first", "third");
    }

    @Test
    void kafkaSettingsThatWouldBeIgnoredAreRefusedWithoutQuotingASecret() {
        Map.of(
                        Map.of(PROTOCOL, "SSL"), "name them in " + BOOTSTRAP,
                        Map.of(BOOTSTRAP, "broker:9093", PROTOCOL, "TLS"), "SASL_SSL",
                        Map.of(BOOTSTRAP, "broker:9093", "PIPEWRIGHT_KAFKA_SASL_MECHANISM", "PLAIN"),
                                "no effect with the protocol PLAINTEXT",
                        Map.of(BOOTSTRAP, "broker:9093", "PIPEWRIGHT_KAFKA_SSL_KEY_PASWORD", "hunter2"),
                                "nearest is PIPEWRIGHT_KAFKA_SSL_KEY_PASSWORD",
                        Map.of(
                                        BOOTSTRAP,
                                        "broker:9093",
                                        PROTOCOL,
                                        "SASL_SSL",
                                        JAAS,
                                        "Module required password=my hunter2;"),
                                "cannot be read")
                .forEach((environment, cause) -> assertThatThrownBy(() -> KafkaSecurity.in(environment))
                        .hasMessageContaining(cause)
                        .hasMessageNotContaining("hunter2")
                        .hasNoCause());
    }

    @Test
    void kafkaSettingsReachNoPipeline() {
        Watched project = site("shop", Map.of(JAAS, "secret", "TZ", "UTC"))
                .open("scratch")
                .first();
        project.git().close();

        assertThat(project.workspace().environment()).containsOnlyKeys("TZ");
    }

    private Membership join(String id, String role, String name) {
        Site site = site(name, Map.of());
        Projects projects = site.open("scratch");
        try {
            return new Membership(TestDatabase.DATABASE, id, role, site, projects);
        } finally {
            projects.first().git().close();
        }
    }

    private Site site(String name, Map<String, String> environment) {
        Path repo = folder.resolve(name);
        if (!Files.exists(repo)) {
            Tree.empty()
                    .withText("pipewright.yml", "kind: sql\nsources: data\n")
                    .writeTo(repo);
            NewRepository.commitAll(repo, "Add the pipeline");
        }
        return new Site(List.of(repo.toUri().toString()), folder.resolve("data"), environment);
    }
}
