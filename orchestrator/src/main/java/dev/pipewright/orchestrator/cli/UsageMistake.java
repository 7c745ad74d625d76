package dev.pipewright.orchestrator.cli;

import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.integrations.text.Words;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Says in one sentence what is wrong with a command line, where picocli would print the whole help. */
final class UsageMistake {
    private UsageMistake() {}

    static String describe(ParameterException mistake) {
        CommandLine command = mistake.getCommandLine();
        String seeHelp = "see '" + command.getCommandSpec().qualifiedName() + " --help'";
        if (!(mistake instanceof UnmatchedArgumentException unmatched)
                || unmatched.getUnmatched().isEmpty()) {
            return Words.oneLine(String.valueOf(mistake.getMessage())) + "; " + seeHelp;
        }
        // What follows an option's name may be a secret.
        String word = unmatched.getUnmatched().get(0).replaceFirst("(?s)^(-[^=]*)=.*", "$1");
        boolean isOption = word.startsWith("-");
        Set<String> known = isOption
                ? command.getCommandSpec().optionsMap().keySet()
                : command.getSubcommands().keySet();
        return "%s '%s'; %s"
                .formatted(
                        isOption ? "Unknown option" : known.isEmpty() ? "Unexpected argument" : "Unknown command",
                        Words.oneLine(word),
                        Spelling.meant(word, known)
                                .map(meant -> "did you mean '" + meant + "'?")
                                .orElse(seeHelp));
    }
}
