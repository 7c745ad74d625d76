package dev.pipewright.integrations.sql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Turns one way through a model's Jinja into SQL of the same length, so that offsets in its tree fit the model. */
final class Masking {
    /** A stand-in name is a private-use char that numbers its tag, then filler. */
    static final char FIRST_MARK = '\uE000';

    static final char FILLER = '\uF8FF';

    private static final int SUSPECTS = 3;
    private static final Set<String> ENDS_VALUE = Names.words(") ] end null true false asc desc");
    private static final Set<String> BEFORE_QUERY = Names.words("; ( ) union all except intersect");
    private static final Set<String> WANTS_VALUE = Names.words("between interval zone escape over");

    /** What a tag may print; {@code _} is its stand-in name. */
    private enum Guess {
        NAME("_"),
        NOTHING(""),
        ITEMS("_,"),
        QUERY("from _"),
        NUMBER("1"),
        STRING("'_'"),
        OPERATOR("="),
        CTE("_ as(from _)"),
        CTES("_ as(from _),"),
        WITH("with _ as(from _)"),
        WHEN("when _ then _"),
        WHERE("where _");

        private final String shape;

        Guess(String shape) {
            this.shape = shape;
        }
    }

    private final Template template;
    private final BitSet hidden;
    private final char[] mask;
    private final List<Integer> guessed = new ArrayList<>();

    private Masking(Template template, BitSet hidden) {
        this.template = template;
        this.hidden = hidden;
        this.mask = new char[template.text().length()];
    }

    /** Every way through the model that parses. */
    static List<Rendering> renderings(Template template) {
        return ways(template).flatMap(way -> way.render().stream()).toList();
    }

    /** What {@link #renderings} will hand to the parser first. */
    static Stream<String> firstTries(Template template) {
        return ways(template).map(Masking::firstTry);
    }

    private static Stream<Masking> ways(Template template) {
        return new Branches(template.tags()).ways().stream().map(hidden -> new Masking(template, hidden));
    }

    private String firstTry() {
        writeCode();
        hidden.stream().forEach(at -> mask[at] = ' ');
        for (int index = 0; index < template.tags().size(); index++) {
            Tag tag = template.tags().get(index);
            if (tag.kind() != Tag.Kind.EXPRESSION || Template.isSilent(tag) || isHidden(tag.span())) {
                write(index, Guess.NOTHING);
            } else if (template.relationOf(tag).isPresent() || !standsAlone(tag)) {
                write(index, Guess.NAME);
            } else {
                guessed.add(index);
                write(index, firstGuess(tag));
            }
        }
        return new String(mask);
    }

    private Optional<Rendering> render() {
        Parser.Outcome outcome = Parser.parse(firstTry());
        while (outcome.tree() == null) {
            Parser.Outcome better = guessAgain(outcome);
            if (better.stoppedAt() <= outcome.stoppedAt()) {
                return Optional.empty();
            }
            outcome = better;
        }
        return Optional.of(new Rendering(template, new String(mask), hidden, outcome.tree()));
    }

    /** Without comments, and with each spelling that DuckDB lacks or misplaces turned into its own. */
    private void writeCode() {
        Arrays.fill(mask, ' ');
        for (Token token : template.code().tokens()) {
            Span span = token.span();
            template.text().getChars(span.start(), span.end(), mask, span.start());
            if (isTableShorthand(token)) {
                "from ".getChars(0, "table".length(), mask, span.start());
            } else if (token.text().startsWith("`")) {
                mask[span.start()] = '"';
                mask[span.end() - 1] = '"';
            }
        }
    }

    /** The parser gives no place for the name in {@code TABLE orders}, but it does for {@code FROM orders}. */
    private boolean isTableShorthand(Token token) {
        Code code = template.code();
        return token.is("table") && code.isOneOf(code.indexAt(token.span().start()) - 1, BEFORE_QUERY);
    }

    /** False for a tag in a string or comment, or one that prints part of a name. */
    private boolean standsAlone(Tag tag) {
        Code code = template.code();
        int at = code.indexAt(tag.span().start());
        Token before = code.get(at - 1);
        Token after = code.get(at + 1);
        return code.get(at).span().equals(tag.span())
                && !(before.isName() && before.span().end() == tag.span().start())
                && !(after.isName() && after.span().start() == tag.span().end());
    }

    private Guess firstGuess(Tag tag) {
        Code code = template.code();
        int at = code.indexAt(tag.span().start());
        int before = shownNeighbour(at, -1);
        Token previous = code.get(before);
        boolean afterValue = (previous.kind() == Token.Kind.SYMBOL || Names.isReserved(previous))
                ? code.isOneOf(before, ENDS_VALUE)
                : !code.isOneOf(before, WANTS_VALUE);
        if (before < 0 || afterValue) {
            return Guess.NOTHING;
        }
        // A name on the next line is the next item rather than an alias: the macro printed the comma.
        Token next = code.get(shownNeighbour(at, 1));
        boolean itemFollows = (previous.is(",") || previous.is("select"))
                && next.isName()
                && !Names.isReserved(next)
                && template.text().lastIndexOf('\n', next.span().start())
                        >= tag.span().end();
        return itemFollows ? Guess.ITEMS : Guess.NAME;
    }

    private int shownNeighbour(int index, int step) {
        int at = index + step;
        while (at >= 0
                && at < template.code().tokens().size()
                && isHidden(template.code().get(at).span())) {
            at += step;
        }
        return at;
    }

    /** Keeps the one other guess, for a tag shortly before the error, that takes the parser furthest. */
    private Parser.Outcome guessAgain(Parser.Outcome failed) {
        List<Integer> suspects = guessed.stream()
                .filter(index -> template.tags().get(index).span().start() <= failed.stoppedAt())
                .sorted(Comparator.reverseOrder())
                .limit(SUSPECTS)
                .toList();
        char[] original = mask.clone();
        char[] bestMask = original;
        Parser.Outcome best = failed;
        for (int index : suspects) {
            for (Guess guess : Guess.values()) {
                if (best.tree() == null) {
                    write(index, guess);
                    Parser.Outcome outcome = Parser.parse(new String(mask));
                    if (outcome.stoppedAt() > best.stoppedAt()) {
                        best = outcome;
                        bestMask = mask.clone();
                    }
                }
            }
            System.arraycopy(original, 0, mask, 0, mask.length);
        }
        System.arraycopy(bestMask, 0, mask, 0, mask.length);
        return best;
    }

    private void write(int index, Guess guess) {
        Span span = template.tags().get(index).span();
        int room = span.end() - span.start();
        String mark = String.valueOf((char) (FIRST_MARK + index));
        String standIn =
                guess == Guess.NAME ? mark + String.valueOf(FILLER).repeat(room - 1) : guess.shape.replace("_", mark);
        Arrays.fill(mask, span.start(), span.end(), ' ');
        if (standIn.length() <= room && (guess != Guess.NAME || !isInComment(span))) {
            standIn.getChars(0, standIn.length(), mask, span.start());
        }
    }

    private boolean isInComment(Span span) {
        return !template.code()
                .get(template.code().indexAt(span.start()))
                .span()
                .contains(span);
    }

    private boolean isHidden(Span span) {
        return hidden.get(span.start());
    }
}
