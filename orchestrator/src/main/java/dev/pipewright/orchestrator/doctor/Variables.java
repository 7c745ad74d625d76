package dev.pipewright.orchestrator.doctor;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.PipelineConfig;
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
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.KafkaSecurity;
import dev.pipewright.orchestrator.service.ServiceSettings;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.web.Credential;
import dev.pipewright.orchestrator.web.PublicAddress;
import dev.pipewright.orchestrator.web.WebSetting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A misspelt variable is silently no setting at all, so it has to be looked for. */
final class Variables {
    private static final String SUBJECT = "Variables";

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
            "PIPEWRIGHT_NODE",
            "PIPEWRIGHT_RUN");

    /** What Kubernetes sets for a service whose name starts with ours. */
    private static final String SERVICE_LINK = ".*_(SERVICE_HOST|SERVICE_PORT(_\\w+)?|PORT_\\d+_\\w+)";

    /** What a start would refuse, and no other check reads. */
    private static final List<Consumer<Map<String, String>>> READERS =
            List.of(ServiceSettings::validate, SqlSetting::memoryMegabytes, Credential::allIn, PublicAddress::in);

    private Variables() {}

    static List<String> known() {
        return Stream.concat(DECLARED.stream().flatMap(Stream::of).map(Variable::name), OTHERS.stream())
                .toList();
    }

    static List<Checkup> check(Map<String, String> environment, List<Watched> projects) {
        List<Checkup> found = new ArrayList<>();
        environment.keySet().stream()
                .filter(name -> Spelling.isNear(name.replaceFirst("_.*", ""), "PIPEWRIGHT") && !known().contains(name))
                .filter(name -> !KafkaSecurity.isOne(name))
                .filter(name -> !name.matches(SERVICE_LINK)
                        && !environment.getOrDefault(name, "").startsWith("tcp://"))
                .filter(name -> projects.stream().noneMatch(project -> isNamedBy(project, name)))
                .sorted()
                .forEach(name -> found.add(unknown(name, environment)));
        for (Consumer<Map<String, String>> reader : READERS) {
            try {
                reader.accept(environment);
            } catch (BadInputException e) {
                found.add(Checkup.failed(SUBJECT, e.getMessage() + ".", "Mend it, or the service will not start."));
            }
        }
        return found.isEmpty()
                ? List.of(Checkup.ok(SUBJECT, "Every PIPEWRIGHT_ variable that is set is known."))
                : found;
    }

    /** A project chooses the names of its connections' variables. */
    private static boolean isNamedBy(Watched project, String name) {
        return ProjectChecks.codeOf(project)
                .text(PipelineConfig.FILE)
                .matches("(?s).*\\b" + Pattern.quote(name) + "\\b.*");
    }

    private static Checkup unknown(String name, Map<String, String> environment) {
        String detail = name + " is not a setting, and is ignored.";
        return Spelling.meant(name, known())
                .filter(meant -> !environment.containsKey(meant))
                .map(meant -> Checkup.failed(SUBJECT, detail, "Rename it to " + meant + ", if that is what you meant."))
                .orElseGet(() -> Checkup.warning(SUBJECT, detail, "Unset it, or look up its name in the manual."));
    }
}
