package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Spelling;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.apache.kafka.common.security.auth.SecurityProtocol;

/** Kafka's own TLS and SASL settings, as variables: {@code sasl.mechanism} is {@code PIPEWRIGHT_KAFKA_SASL_MECHANISM}. */
public final class KafkaSecurity {
    private static final String PREFIX = "PIPEWRIGHT_KAFKA_";
    private static final Pattern VARIABLE = Pattern.compile(PREFIX + "(SECURITY|SSL|SASL)_.*");
    private static final String PROTOCOL = CommonClientConfigs.SECURITY_PROTOCOL_CONFIG;

    private KafkaSecurity() {}

    /** By Kafka's names. A setting that would be ignored is refused, since it would leave the connection less safe than was meant. */
    public static Map<String, String> in(Map<String, String> environment) {
        Map<String, String> settings = new TreeMap<>();
        environment.forEach((name, value) -> {
            if (isOne(name) && !value.isBlank()) {
                settings.put(keyOf(name), value.strip());
            }
        });
        if (settings.isEmpty()) {
            return settings;
        }
        if (Setting.PIPEWRIGHT_KAFKA_BOOTSTRAP.in(environment).isEmpty()) {
            throw new BadInputException(variableOf(settings.keySet().iterator().next())
                    + " is for outside brokers; name them in " + Setting.PIPEWRIGHT_KAFKA_BOOTSTRAP);
        }
        requireProtocol(settings);
        Optional.ofNullable(settings.get(SaslConfigs.SASL_JAAS_CONFIG)).ifPresent(KafkaSecurity::requireReadable);
        return settings;
    }

    public static boolean isOne(String variable) {
        return VARIABLE.matcher(variable).matches();
    }

    static Map<String, String> removedFrom(Map<String, String> environment) {
        Map<String, String> rest = new HashMap<>(environment);
        rest.keySet().removeIf(KafkaSecurity::isOne);
        return rest;
    }

    private static String keyOf(String variable) {
        Map<String, String> keys = AdminClientConfig.configNames().stream()
                .collect(Collectors.toMap(KafkaSecurity::variableOf, key -> key));
        return Optional.ofNullable(keys.get(variable))
                .orElseThrow(() -> new BadInputException(variable + " is no setting of Kafka's clients"
                        + Spelling.meant(variable, keys.keySet())
                                .map(meant -> "; the nearest is " + meant)
                                .orElse("")));
    }

    private static String variableOf(String key) {
        return PREFIX + key.toUpperCase(Locale.ROOT).replace('.', '_');
    }

    private static void requireProtocol(Map<String, String> settings) {
        String protocol = settings.getOrDefault(PROTOCOL, "PLAINTEXT").toUpperCase(Locale.ROOT);
        if (!SecurityProtocol.names().contains(protocol)) {
            throw new BadInputException(
                    variableOf(PROTOCOL) + " must be one of " + String.join(", ", SecurityProtocol.names()));
        }
        for (String key : settings.keySet()) {
            if ((key.startsWith("ssl.") && !protocol.endsWith("SSL"))
                    || (key.startsWith("sasl.") && !protocol.startsWith("SASL"))) {
                throw new BadInputException("%s has no effect with the protocol %s; set %s, for example to SASL_SSL"
                        .formatted(variableOf(key), protocol, variableOf(PROTOCOL)));
            }
        }
    }

    /** Kafka's own complaint can quote the password, so it is neither shown nor kept as a cause. */
    private static void requireReadable(String jaas) {
        try {
            JaasContext.loadClientContext(Map.of(SaslConfigs.SASL_JAAS_CONFIG, new Password(jaas)));
        } catch (RuntimeException unreadable) {
            throw new BadInputException(variableOf(SaslConfigs.SASL_JAAS_CONFIG)
                    + " cannot be read; write it as: LOGIN_MODULE required name=\"value\" name=\"value\";");
        }
    }
}
