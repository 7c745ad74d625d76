package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.model.LanguageModel;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.Turn;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Asks a model and runs its tool calls until it has a result, reaches a limit or keeps answering nonsense. */
final class Conversation {
    private static final int MAX_USELESS_REPLIES = 3;
    private static final int LONGEST_TRACE = 40;

    private final LanguageModel model;
    private final Request request;
    private final Toolbox toolbox;
    private final Meter meter;
    private final List<Turn> turns = new ArrayList<>();
    private final List<String> trace = new ArrayList<>();

    Conversation(LanguageModel model, Request request, Toolbox toolbox, Meter meter) {
        this.model = model;
        this.request = request;
        this.toolbox = toolbox;
        this.meter = meter;
    }

    Ending hold(List<Turn> opening) {
        turns.addAll(opening);
        int useless = 0;
        for (int turn = 0; turn < request.role().turns(); turn++) {
            long promptTokens = estimate(turns)
                    + estimate(toolbox.tools().stream().map(Tool::schema).toList());
            Optional<String> limit = meter.limitReached(promptTokens);
            if (limit.isPresent()) {
                return stop(limit.get());
            }
            Turn.Reply reply;
            try {
                reply = ask(promptTokens);
            } catch (OutsideFailureException e) {
                if (Thread.currentThread().isInterrupted()) {
                    throw e;
                }
                meter.record(model.name(), 0, 0, 0, e.getMessage() + ".");
                return stop(meter.limitReached(0).orElse(String.valueOf(e.getMessage())));
            }
            if (!reply.flaw().isEmpty()) {
                trace.add("Gave no answer that could be used.");
                return stop(model.name() + " " + reply.flaw());
            }
            turns.add(reply);
            useless = act(reply) ? 0 : useless + 1;
            if (isDone(reply)) {
                return new Ending.Done(model.name(), reply.text());
            }
            if (useless == MAX_USELESS_REPLIES) {
                return stop(model.name() + " gave no usable answer " + MAX_USELESS_REPLIES + " times running");
            }
        }
        return stop(model.name() + " had no result after "
                + Words.count(request.role().turns(), "turn"));
    }

    /** Calls beyond the budget are dropped unrun. */
    private Turn.Reply ask(long promptTokens) {
        Turn.Reply reply = model.ask(turns, toolbox.tools(), meter.timeLeft());
        List<Turn.Call> calls =
                reply.calls().stream().limit(meter.toolCallsLeft()).toList();
        boolean counted = reply.tokensIn() > 0 && reply.tokensOut() >= 0;
        long in = counted ? reply.tokensIn() : promptTokens;
        long out = counted ? reply.tokensOut() : estimate(List.of(reply));
        meter.record(
                model.name(),
                in,
                out,
                calls.size(),
                String.format(
                        Locale.ROOT,
                        "Asked %s: %s%,d tokens in, %,d out.%s",
                        model.name(),
                        counted ? "" : "about ",
                        in,
                        out,
                        calls.isEmpty()
                                ? ""
                                : " It called "
                                        + Words.list(calls.stream()
                                                .map(call -> Prose.line(call.tool(), 64))
                                                .toList()) + "."));
        return new Turn.Reply(reply.text(), calls, in, out, reply.flaw());
    }

    /** Whether anything in the reply was of use. */
    private boolean act(Turn.Reply reply) {
        if (reply.calls().isEmpty()) {
            trace.add("Said: " + Prose.line(reply.text(), 160));
            turns.add(new Turn.Question(
                    request.isDone() == null
                            ? "Give your answer as text."
                            : "Only tool calls count. Call one of your tools."));
            return false;
        }
        boolean useful = false;
        for (Turn.Call call : reply.calls()) {
            // What follows the result in the same reply must not change it.
            if (!isDone(reply)) {
                Toolbox.Answer answer = toolbox.call(call);
                turns.add(new Turn.ToolAnswer(call, answer.text()));
                trace.add(
                        Prose.line(call.tool() + " " + call.arguments(), 160) + " → " + Prose.line(answer.text(), 200));
                useful |= !answer.failed();
            }
        }
        return useful;
    }

    private boolean isDone(Turn.Reply reply) {
        BooleanSupplier done = request.isDone();
        return done == null ? reply.calls().isEmpty() && !reply.text().isEmpty() : done.getAsBoolean();
    }

    private Ending stop(String why) {
        return new Ending.Stopped(why, trace.subList(Math.max(0, trace.size() - LONGEST_TRACE), trace.size()));
    }

    private static long estimate(List<?> parts) {
        return parts.stream().mapToLong(part -> part.toString().length()).sum() / Limits.CHARACTERS_PER_TOKEN;
    }
}
