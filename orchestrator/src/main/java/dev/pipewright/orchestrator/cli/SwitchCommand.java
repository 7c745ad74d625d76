package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.service.SiteDatabase;
import dev.pipewright.orchestrator.storage.PauseSwitch;
import dev.pipewright.orchestrator.web.Access;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code pause} and {@code resume} share. Whoever can reach the database could approve too, so no token is asked for. */
abstract class SwitchCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Option(names = "--by", paramLabel = "NAME", description = "The name to record. Default: this user's.")
    String by = System.getProperty("user.name");

    abstract PauseSwitch.State turn(PauseSwitch pauseSwitch, String person);

    @Override
    public Integer call() {
        String person = Access.personsName(by);
        PauseSwitch.State state = SiteDatabase.upToDate(
                options.site(),
                connected -> connected.inTransaction(handle -> {
                    PauseSwitch pauseSwitch = new PauseSwitch(handle);
                    if (!pauseSwitch.exists()) {
                        throw new BadInputException(
                                "The running service is of an earlier release, which has no pause switch");
                    }
                    return turn(pauseSwitch, person);
                }));
        output.result(state, state.describe());
        return 0;
    }

    @Command(name = "pause", description = "Keep agents on every node from starting work. Events are still accepted.")
    static final class Pause extends SwitchCommand {
        @Option(names = "--reason", paramLabel = "TEXT", description = "Shown on the pages.")
        String reason = "";

        @Override
        PauseSwitch.State turn(PauseSwitch pauseSwitch, String person) {
            return pauseSwitch.pause(person, reason);
        }
    }

    @Command(name = "resume", description = "Let the agents work again after a pause.")
    static final class Resume extends SwitchCommand {
        @Override
        PauseSwitch.State turn(PauseSwitch pauseSwitch, String person) {
            return pauseSwitch.resume(person);
        }
    }
}
