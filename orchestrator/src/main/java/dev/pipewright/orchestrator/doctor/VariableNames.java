package dev.pipewright.orchestrator.doctor;

import dev.pipewright.integrations.config.Variable;
import dev.pipewright.integrations.dbt.DbtSetting;
import dev.pipewright.integrations.forge.ForgeSetting;
import dev.pipewright.integrations.mcp.McpSetting;
import dev.pipewright.integrations.model.ModelSetting;
import dev.pipewright.integrations.sandbox.SandboxSetting;
import dev.pipewright.integrations.slack.SlackSetting;
import dev.pipewright.integrations.spark.SparkSetting;
import dev.pipewright.integrations.sqlkind.SqlSetting;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.orchestrator.service.KafkaSecurity;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.web.WebSetting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The names of our variables. One that is misspelt is silently no setting at all, so it has to be looked for. */
public final class VariableNames {
    private static final String PREFIX = "PIPEWRIGHT_";

    /** Each topic's settings. A test holds this to the enums that there are. */
    private static final List<Variable[]> DECLARED = List.of(
            Setting.values(),
            SlackSetting.values(),
            ModelSetting.values(),
            McpSetting.values(),
            ForgeSetting.values(),
            WebSetting.values(),
            DbtSetting.values(),
            SparkSetting.values(),
            SqlSetting.values(),
            SandboxSetting.values());

    /** Those that no enum declares. */
    private static final List<String> OTHERS = List.of(
            "PIPEWRIGHT_DBT",
            "PIPEWRIGHT_AIRFLOW_URL",
            "PIPEWRIGHT_AIRFLOW_USER",
            "PIPEWRIGHT_AIRFLOW_PASSWORD",
            "PIPEWRIGHT_AIRFLOW_TOKEN",
            "PIPEWRIGHT_NODE",
            "PIPEWRIGHT_RUN");

    /** What Kubernetes sets for a service whose name starts with ours. */
    private static final String SERVICE_LINK = ".*_(SERVICE_HOST|SERVICE_PORT(_\\w+)?|PORT_\\d+_\\w+)";

    private VariableNames() {}

    /** A sentence for each variable that is ignored, and that looks meant to be a setting which is not set. */
    public static List<String> warnings(Map<String, String> environment) {
        return unknownIn(environment).stream()
                .flatMap(name -> Spelling.question(likely(name, environment))
                        .map(question -> name + " is not a setting, and is ignored; " + question)
                        .stream())
                .toList();
    }

    static List<String> known() {
        return Stream.concat(DECLARED.stream().flatMap(Stream::of).map(Variable::name), OTHERS.stream())
                .toList();
    }

    /** Those that begin like ours. */
    static List<String> unknownIn(Map<String, String> environment) {
        return environment.keySet().stream()
                .filter(name -> Spelling.isNear(name.replaceFirst("_.*", ""), "PIPEWRIGHT") && !known().contains(name))
                .filter(name -> !KafkaSecurity.isOne(name))
                .filter(name -> !name.matches(SERVICE_LINK)
                        && !environment.getOrDefault(name, "").startsWith("tcp://"))
                .sorted()
                .toList();
    }

    /** The setting that it is a slip of the finger away from, unless that is set too. */
    static Optional<String> slipOf(String name, Map<String, String> environment) {
        return Spelling.meant(ownPart(name), ownParts())
                .map(meant -> PREFIX + meant)
                .filter(meant -> !environment.containsKey(meant));
    }

    /** The settings that it resembles and that are not set. */
    static List<String> likely(String name, Map<String, String> environment) {
        return Spelling.likely(ownPart(name), ownParts()).stream()
                .map(meant -> PREFIX + meant)
                .filter(meant -> !environment.containsKey(meant))
                .toList();
    }

    private static List<String> ownParts() {
        return known().stream().map(VariableNames::ownPart).toList();
    }

    /** The prefix would make all short names look alike. */
    private static String ownPart(String name) {
        return name.substring(name.indexOf('_') + 1);
    }
}
