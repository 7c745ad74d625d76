package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.storage.Audit;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Results go to standard output, as text or as one JSON document; progress goes to standard error. */
final class Output {
    @Option(names = "--json", description = "Print the result as one JSON document.")
    boolean json;

    @Spec(Spec.Target.MIXEE)
    @SuppressWarnings("NullAway.Init") // picocli sets it
    CommandSpec spec;

    void result(Object document, String text) {
        spec.commandLine()
                .getOut()
                .println(json ? Json.write(document) : printable(text).stripTrailing());
    }

    void progress(String text) {
        spec.commandLine()
                .getErr()
                .println(Logs.json().map(lines -> lines.plain("INFO", text)).orElseGet(() -> printable(text)));
    }

    void progress(Audit.Entry entry) {
        Logs.json()
                .ifPresentOrElse(
                        lines -> spec.commandLine()
                                .getErr()
                                .println(lines.audit(entry.at(), entry.incident(), entry.actor(), entry.what())),
                        () -> progress("%-8s  %-13s  %s"
                                .formatted(entry.incident(), entry.actor(), Words.oneLine(entry.what()))));
    }

    /** Text from events must not be able to steer the terminal. */
    private static String printable(String text) {
        return text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "");
    }
}
