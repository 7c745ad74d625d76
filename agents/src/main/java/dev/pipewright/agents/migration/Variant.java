package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.stream.Stream;

/** A script with some of the catalogue's changes, each made to the text that the one before it left. */
record Variant(String text, List<Option> applied) {
    Variant {
        applied = List.copyOf(applied);
    }

    Variant with(Option option) {
        return new Variant(
                option.change().applyTo(text),
                Stream.concat(applied.stream(), Stream.of(option)).toList());
    }

    /** Where a span of this text was before any change. New code counts as the code that it replaced. */
    Span origin(Span span) {
        int start = span.start();
        int end = span.end();
        for (int step = applied.size() - 1; step >= 0; step--) {
            Change change = applied.get(step).change();
            start = before(change, start, false);
            end = Math.max(start, before(change, end, true));
        }
        return new Span(start, end);
    }

    private static int before(Change change, int offset, boolean isEnd) {
        int character = isEnd ? offset - 1 : offset;
        int shift = 0;
        for (Change.Edit edit : change.edits()) {
            int from = edit.span().start() + shift;
            if (character < from) {
                break;
            }
            if (character < from + edit.text().length()) {
                return isEnd ? edit.span().end() : edit.span().start();
            }
            shift += edit.text().length() - (edit.span().end() - edit.span().start());
        }
        return offset - shift;
    }
}
