package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Helper;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The calls that a run of a script may make. A shared module has functions for many scripts, so one of its functions counts
 * only if the script names it, or names another that does.
 */
final class UsedCalls {
    private static final String ALWAYS = "";

    /** Not one before a dot, such as the {@code write} of {@code rows.write.csv}. */
    private static final Pattern WORD = Pattern.compile("(?U)\\b\\w++(?![\\s\\\\]*+\\.)");

    /** The bridge calls the first three, and Python the others, without their being named. */
    private static final Pattern ENTRY = Pattern.compile("main|run|transform|__\\w+__");

    private final Python script;
    private final Set<String> used = new HashSet<>();

    /** The script comes last. */
    UsedCalls(List<Python> programs) {
        this.script = programs.get(programs.size() - 1);
        Map<String, Set<String>> namedBy = new HashMap<>();
        for (Python program : programs.size() > 1 ? programs : List.<Python>of()) {
            for (Statement statement : program.statements()) {
                String code = statement.span().in(program.text());
                if (!statement.keyword().matches("import|from") || code.contains(" as ")) {
                    Set<String> names =
                            namedBy.computeIfAbsent(ownerOf(program, statement.span()), owner -> new HashSet<>());
                    WORD.matcher(code).results().forEach(word -> names.add(word.group()));
                }
            }
        }
        Deque<String> waiting = new ArrayDeque<>(List.of(ALWAYS));
        while (!waiting.isEmpty()) {
            String name = waiting.remove();
            if (used.add(name)) {
                waiting.addAll(namedBy.getOrDefault(name, Set.of()));
            }
        }
    }

    List<Call> in(Python program) {
        return program.calls().stream()
                .filter(call -> used.contains(ownerOf(program, call.span())))
                .toList();
    }

    /** The function that has to be used for this code to run. */
    private String ownerOf(Python program, Span place) {
        return program.equals(script)
                ? ALWAYS
                : program.helperAround(place)
                        .map(Helper::name)
                        .filter(ENTRY.asMatchPredicate().negate())
                        .orElse(ALWAYS);
    }
}
