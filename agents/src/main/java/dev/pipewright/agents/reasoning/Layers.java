package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Joins sections of context within a budget. Earlier ones matter more, and later ones are not even computed once it is spent. */
final class Layers {
    private static final int SMALLEST = 200;
    private static final String CUT = "\n(cut here to save room)\n";

    private final StringBuilder text = new StringBuilder();
    private final List<String> leftOut = new ArrayList<>();
    private final Disclosure disclosure;
    private final int budget;

    Layers(Disclosure disclosure, int budget) {
        this.disclosure = disclosure;
        this.budget = budget;
    }

    /** No section takes more than a third, so that a huge log cannot push the code out. */
    void add(String title, Supplier<String> content) {
        int room = Math.min(budget / 3, budget - text.length()) - title.length() - CUT.length();
        if (room < SMALLEST) {
            leftOut.add(title);
            return;
        }
        String body = disclosure.apply(content.get()).strip();
        if (!body.isEmpty()) {
            text.append("# ")
                    .append(title)
                    .append('\n')
                    .append(body.length() <= room ? body + "\n" : Words.shorten(body, room) + CUT)
                    .append('\n');
        }
    }

    /** What is left of the budget. */
    int room() {
        return Math.max(0, budget - text.length());
    }

    @Override
    public String toString() {
        return text + (leftOut.isEmpty() ? "" : "Left out to save room: " + Words.list(leftOut) + ".\n");
    }
}
