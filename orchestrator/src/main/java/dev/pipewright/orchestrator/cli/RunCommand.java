package dev.pipewright.orchestrator.cli;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.commands.CommandRunner;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.model.HostedModel;
import dev.pipewright.integrations.model.ModelSetting;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "run", description = "Run one of the team's commands from .pipewright/commands, with a language model.")
final class RunCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Parameters(index = "0", paramLabel = "NAME", description = "The command's name.")
    String name = "";

    @Parameters(
            index = "1..*",
            paramLabel = "ARGUMENT",
            description = "Words that are filled into the command's prompt.")
    List<String> arguments = new ArrayList<>();

    private record Answer(String command, String model, String answer) {}

    @Override
    public Integer call() {
        Site site = options.site();
        if (HostedModel.chosenBy(ModelSetting.PIPEWRIGHT_MODEL_COMMANDS, site.environment())
                .isEmpty()) {
            throw new BadInputException("A command needs a language model; set PIPEWRIGHT_MODEL");
        }
        // The service holds the daily cap and the audit trail.
        try (Service service = Service.start(site, false)) {
            Watched project = service.projects().first();
            Ending ending = new CommandRunner(project.workspace(), service.counsel(project))
                    .run(
                            name,
                            arguments.stream()
                                    .map(word -> word.contains(" ") ? '"' + word + '"' : word)
                                    .collect(joining(" ")),
                            null);
            if (ending instanceof Ending.Stopped stopped) {
                stopped.trace().forEach(output::progress);
                throw new OutsideFailureException(stopped.sentence());
            }
            Ending.Done done = (Ending.Done) ending;
            String answer = Prose.withoutLinks(done.text());
            output.result(new Answer(name, done.model(), answer), answer);
            return 0;
        }
    }
}
