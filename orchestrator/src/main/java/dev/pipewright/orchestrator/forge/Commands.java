package dev.pipewright.orchestrator.forge;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.forge.Remark;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Obeys {@code /pipewright} comments and requests for changes, each once, and only from people with write access. */
record Commands(Exchange exchange) {
    /** At the very start, so that a quotation is no command, and nor is a comment of ours, which starts with its marker. */
    private static final Pattern COMMAND = Pattern.compile("(?is)\\s*/pipewright(?:[\\s\\h]+(\\S+)(.*)|\\s*)");

    void obey() {
        for (Remark remark : exchange.remarks()) {
            String step = "remark " + remark.id();
            if (!exchange.recall(step).isEmpty()) {
                continue;
            }
            Matcher command = COMMAND.matcher(remark.text());
            if (remark.kind() == Remark.Kind.CHANGES_REQUESTED) {
                obey(step, remark.author(), "retry", remark.text());
            } else if (remark.kind() == Remark.Kind.COMMENT && command.matches()) {
                obey(
                        step,
                        remark.author(),
                        requireNonNullElse(command.group(1), ""),
                        requireNonNullElse(command.group(2), ""));
            }
        }
    }

    /** An account's last comment, as the reason for what it did next. */
    Optional<String> lastWordsOf(String account) {
        return exchange.remarks().stream()
                .filter(remark ->
                        remark.kind() == Remark.Kind.COMMENT && remark.author().equals(account))
                .map(Remark::text)
                .filter(text -> !text.isBlank()
                        && !text.startsWith("<!--")
                        && !COMMAND.matcher(text).matches())
                .reduce((earlier, later) -> later);
    }

    private void obey(String step, String account, String name, String arguments) {
        if (!exchange.canWrite(account)) {
            // No reply, or anyone could make us write.
            exchange.once(
                    step,
                    "ignored",
                    () -> exchange.audit("Ignored a command by " + account + ", who has no write access."));
            return;
        }
        exchange.git().refresh();
        try {
            exchange.decide(account, decisions -> {
                switch (name.toLowerCase(Locale.ROOT)) {
                    case "" ->
                        throw new RefusedException(
                                "Write retry, reject or the name of one of the team's commands after it.");
                    case "retry" -> decisions.retry(arguments, exchange.git());
                    case "reject" -> decisions.reject(arguments);
                    default -> decisions.command(name, arguments);
                }
                new ItemRows(decisions.tables().handle()).keepStep(exchange.item(), step, "obeyed");
            });
        } catch (RefusedException refusal) {
            exchange.once(step, "refused", () -> exchange.tell("Pipewright cannot do that. " + refusal.getMessage()));
        }
    }
}
