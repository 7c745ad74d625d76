package dev.pipewright.orchestrator.cli;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.doctor.Doctor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        description = "Check each connection and permission, and say how to mend what is wrong. Changes nothing.")
final class DoctorCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Option(names = "--time-limit", paramLabel = "SECONDS", description = "How long each check may take. Default: 90.")
    int seconds = 90;

    private record Report(boolean ok, List<Checkup> checks) {}

    @Override
    public Integer call() {
        if (seconds < 1) {
            throw new BadInputException("--time-limit must be at least 1 second");
        }
        List<Checkup> checks = Doctor.examine(options.site(), Duration.ofSeconds(seconds));
        List<Checkup> failed = checks.stream()
                .filter(check -> check.state() == Checkup.State.FAILED)
                .toList();
        long warnings = checks.stream()
                .filter(check -> check.state() == Checkup.State.WARNING)
                .count();
        output.result(
                new Report(failed.isEmpty(), checks),
                checks.stream().map(DoctorCommand::lines).collect(joining())
                        + "\n%s, %s."
                                .formatted(Words.count(failed.size(), "failure"), Words.count(warnings, "warning")));
        if (failed.isEmpty()) {
            return 0;
        }
        return failed.stream().allMatch(Checkup::outside) ? Main.FAILURE : Main.BAD_INPUT;
    }

    private static String lines(Checkup check) {
        String state =
                check.state() == Checkup.State.FAILED ? "FAILED" : check.state().label();
        return "%-8s %s: %s%n".formatted(state, check.subject(), check.detail())
                + (check.remedy().isEmpty() ? "" : "%-8s → %s%n".formatted("", check.remedy()));
    }
}
