package dev.pipewright.integrations.rerun;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.Signal;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.RetryPolicy;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.text.RowValues;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Has a failed node run again, through the hook that its project configured. */
public record Reruns(Map<String, String> environment, Path folder, Duration timeLimit) {
    private static final List<String> ALWAYS_PASSED = List.of("PATH", "HOME", "LANG", "LC_ALL", "TZ");

    /**
     * Says what it did.
     *
     * @throws OutsideFailureException when the hook fails
     */
    public String start(RetryPolicy.Hook hook, String node, Signal.PipelineFailed failure) {
        if (hook instanceof RetryPolicy.Airflow airflow) {
            return new AirflowClient(AirflowApi.signIn(environment)).rerun(airflow, failure);
        }
        RetryPolicy.Command command = (RetryPolicy.Command) hook;
        Map<String, String> visible = new HashMap<>(environment);
        visible.keySet()
                .removeIf(name -> name.startsWith("PIPEWRIGHT_")
                        || !(ALWAYS_PASSED.contains(name)
                                || command.environment().contains(name)));
        // What the event said reaches the command only as variables, never as its words.
        visible.put("PIPEWRIGHT_NODE", node);
        visible.put("PIPEWRIGHT_RUN", requireNonNullElse(failure.run(), ""));
        ChildProcess.Result result =
                new ChildProcess(command.words(), Folders.create(folder), visible, timeLimit).run();
        String program = command.words().get(0);
        if (!result.succeeded()) {
            throw new OutsideFailureException(program
                    + (result.timedOut() ? " met the time limit" : " ended with exit code " + result.exitCode())
                    + (result.output().isBlank()
                            ? ""
                            : ": "
                                    + RowValues.markIn(ErrorReader.read(Secrets.redact(result.output()))
                                            .line())));
        }
        return "Ran " + program + " for " + node + ".";
    }
}
