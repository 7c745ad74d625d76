package dev.pipewright.orchestrator.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.kafka.Brokers;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.service.KafkaSecurity;
import dev.pipewright.orchestrator.service.Ports;
import dev.pipewright.orchestrator.service.Setting;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.RetriableException;

/** Asks outside brokers what we may do, and creates nothing. */
final class KafkaCheck {
    private static final String SUBJECT = "Kafka";
    private static final int TIMEOUT_MILLIS = 10_000;
    private static final int MAX_PORT = 65_535;

    private KafkaCheck() {}

    static Checkup of(Map<String, String> environment) {
        return Setting.PIPEWRIGHT_KAFKA_BOOTSTRAP
                .in(environment)
                .map(address -> outside(new Brokers(address, KafkaSecurity.in(environment))))
                .orElseGet(() -> embedded(environment));
    }

    /** It runs inside our own process, so a port is all that it needs. */
    private static Checkup embedded(Map<String, String> environment) {
        int port = Setting.PIPEWRIGHT_KAFKA_PORT.numberIn(environment, MAX_PORT).orElseGet(Ports::anyFree);
        return Ports.isFree(Ports.LOOPBACK, port)
                ? Checkup.ok(SUBJECT, "The embedded broker has a free port to listen on.")
                : Checkup.warning(
                        SUBJECT,
                        "Port " + port + " is in use.",
                        "Unless that is Pipewright itself, choose another PIPEWRIGHT_KAFKA_PORT.");
    }

    private static Checkup outside(Brokers brokers) {
        String address = brokers.address();
        Admin admin = connect(brokers);
        try {
            Set<String> existing = admin.listTopics().names().get();
            List<String> missing = Topics.ALL.stream()
                    .filter(topic -> !existing.contains(topic))
                    .toList();
            admin.createTopics(
                            missing.stream()
                                    .map(topic -> new NewTopic(topic, Optional.empty(), Optional.empty()))
                                    .toList(),
                            new CreateTopicsOptions().validateOnly(true))
                    .all()
                    .get();
            List<String> denied = admin
                    .describeTopics(
                            Topics.ALL.stream().filter(existing::contains).toList(),
                            new DescribeTopicsOptions().includeAuthorizedOperations(true))
                    .allTopicNames()
                    .get()
                    .values()
                    .stream()
                    .filter(topic -> topic.authorizedOperations() != null
                            && !topic.authorizedOperations()
                                    .containsAll(List.of(AclOperation.READ, AclOperation.WRITE)))
                    .map(TopicDescription::name)
                    .sorted()
                    .toList();
            return denied.isEmpty()
                    ? Checkup.ok(
                            SUBJECT,
                            address + " answers, and "
                                    + (missing.isEmpty()
                                            ? "has our topics."
                                            : "would create " + Words.count(missing.size(), "missing topic") + "."))
                    : Checkup.failed(
                            SUBJECT,
                            "We may not both read and write " + Words.list(denied) + ".",
                            "Grant Read and Write on the topics that start with 'pipewright.'.");
        } catch (ExecutionException e) {
            String cause = String.valueOf(requireNonNullElse(e.getCause(), e).getMessage());
            if (e.getCause() instanceof RetriableException) {
                throw new OutsideFailureException(address + " does not answer: " + cause, e);
            }
            if (e.getCause() instanceof AuthenticationException) {
                return Checkup.failed(
                        SUBJECT,
                        "Cannot sign in to " + address + ": " + cause,
                        "Check the TLS and SASL settings; docs/scaling.md lists them.");
            }
            return Checkup.failed(
                    SUBJECT, address + " refused: " + cause, "Create " + Words.list(Topics.ALL) + ", or allow us to.");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Interrupted while waiting for Kafka", e);
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    private static Admin connect(Brokers brokers) {
        Map<String, Object> settings = brokers.clientSettings();
        settings.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
        settings.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
        try {
            return Admin.create(settings);
        } catch (KafkaException e) {
            throw new BadInputException(
                    brokers
                            + (brokers.security().isEmpty()
                                    ? " is not a list of host:port: "
                                    : " cannot be used with these settings: ")
                            + Brokers.explain(e),
                    e);
        }
    }
}
