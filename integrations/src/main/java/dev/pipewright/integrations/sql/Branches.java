package dev.pipewright.integrations.sql;

import static java.util.stream.Collectors.joining;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The Jinja blocks of a model, and the ways through its {@code if}s that between them show every branch. */
final class Branches {
    /** Blocks whose body is not part of the model's SQL where it stands. */
    private static final Set<String> CAPTURING = Set.of("set", "macro", "call");

    private static final Pattern LOOP_EDGE = Pattern.compile("loop \\. (first|last)");
    private static final Pattern LOOP_MIDDLE = Pattern.compile("loop \\. (rev)?index0? (>|<|!=) .*");

    /** Each way is parsed, and each branch holds the conditions around it. Tokens have to do for what lies beyond these. */
    private static final int MAX_WAYS = 200;

    private static final int MAX_CONDITIONS = 200;

    /** A stretch of text, shown when the conditions have these values. */
    private record Branch(Span body, Map<String, Boolean> conditions) {}

    /** A block not yet closed: what its present branch needs, and what the next one would. */
    private record Open(String keyword, int start, Map<String, Boolean> present, Map<String, Boolean> next) {}

    private final List<Branch> branches = new ArrayList<>();
    private final BitSet captured = new BitSet();

    Branches(List<Tag> tags) {
        Deque<Open> open = new ArrayDeque<>();
        for (Tag tag : tags) {
            String keyword = tag.keyword();
            Map<String, Boolean> around =
                    open.isEmpty() ? Map.of() : open.peek().present();
            if (keyword.equals("if")) {
                open.push(conditional(tag, around));
            } else if (keyword.equals("for") || (CAPTURING.contains(keyword) && !isAssignment(tag))) {
                open.push(new Open(keyword, tag.span().end(), around, with(around, "empty loop", true)));
            } else if (!open.isEmpty() && (keyword.equals("elif") || keyword.equals("else"))) {
                Open closed = close(open.pop(), tag);
                open.push(
                        keyword.equals("elif")
                                ? conditional(tag, closed.next())
                                : new Open(closed.keyword(), tag.span().end(), closed.next(), closed.next()));
            } else if (!open.isEmpty() && keyword.equals("end" + open.peek().keyword())) {
                close(open.pop(), tag);
            }
        }
    }

    /** For each way, the chars that it leaves out. A loop's body appears once, as its only round. */
    List<BitSet> ways() {
        Set<BitSet> ways = new LinkedHashSet<>(List.of(way(Map.of(), true), way(Map.of(), false)));
        int tried = 0;
        for (Branch branch : branches) {
            if (tried < MAX_WAYS
                    && ways.stream().allMatch(hidden -> hidden.get(branch.body().start()))) {
                ways.add(way(branch.conditions(), true));
                ways.add(way(branch.conditions(), false));
                tried += 2;
            }
        }
        return List.copyOf(ways);
    }

    private BitSet way(Map<String, Boolean> chosen, boolean otherwise) {
        BitSet hidden = (BitSet) captured.clone();
        for (Branch branch : branches) {
            branch.conditions().forEach((condition, needed) -> {
                if (needed != holds(condition, chosen.getOrDefault(condition, otherwise))) {
                    hidden.set(branch.body().start(), branch.body().end());
                }
            });
        }
        return hidden;
    }

    private static boolean holds(String condition, boolean chosen) {
        return LOOP_EDGE.matcher(condition).matches()
                || (chosen && !LOOP_MIDDLE.matcher(condition).matches() && !condition.equals("empty loop"));
    }

    private Open close(Open block, Tag end) {
        if (CAPTURING.contains(block.keyword())) {
            captured.set(block.start(), end.span().start());
        } else if (block.start() < end.span().start()) {
            branches.add(new Branch(new Span(block.start(), end.span().start()), block.present()));
        }
        return block;
    }

    private static Open conditional(Tag tag, Map<String, Boolean> around) {
        String test = tag.code().stream().skip(1).map(Token::text).collect(joining(" "));
        boolean negated = test.startsWith("not ");
        String condition = negated ? test.substring("not ".length()) : test;
        return new Open("if", tag.span().end(), with(around, condition, !negated), with(around, condition, negated));
    }

    private static boolean isAssignment(Tag tag) {
        return tag.keyword().equals("set") && tag.code().stream().anyMatch(token -> token.is("="));
    }

    private static Map<String, Boolean> with(Map<String, Boolean> conditions, String condition, boolean value) {
        if (conditions.size() >= MAX_CONDITIONS) {
            return conditions;
        }
        Map<String, Boolean> more = new HashMap<>(conditions);
        more.put(condition, value);
        return more;
    }
}
