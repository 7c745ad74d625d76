package dev.pipewright.orchestrator.doctor;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.sqlkind.SqlSetting;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.ServiceSettings;
import dev.pipewright.orchestrator.web.Credential;
import dev.pipewright.orchestrator.web.PublicAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Finds the variables that have a wrong name or a wrong value. */
final class Variables {
    private static final String SUBJECT = "Variables";

    /** What a start would refuse, and no other check reads. */
    private static final List<Consumer<Map<String, String>>> READERS =
            List.of(ServiceSettings::validate, SqlSetting::memoryMegabytes, Credential::allIn, PublicAddress::in);

    private Variables() {}

    static List<Checkup> check(Map<String, String> environment, List<Watched> projects) {
        List<Checkup> found = new ArrayList<>();
        VariableNames.unknownIn(environment).stream()
                .filter(name -> projects.stream().noneMatch(project -> isNamedBy(project, name)))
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
        String advice = Spelling.question(VariableNames.likely(name, environment))
                .map(question -> "Unset it, or " + question)
                .orElse("Unset it, or look up its name in the manual.");
        return VariableNames.slipOf(name, environment)
                .map(meant -> Checkup.failed(SUBJECT, detail, "Rename it to " + meant + ", if that is what you meant."))
                .orElseGet(() -> Checkup.warning(SUBJECT, detail, advice));
    }
}
