package dev.pipewright.integrations.sql;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rewrites a model so that on changed inputs it gives the outputs that it gave on the old ones. */
public final class InputRewrite {
    private static final int MOST_CANDIDATES = 3;

    /** Repeating more characters of a conversion than this reads worse than converting once. */
    private static final int MOST_REPETITION = 80;

    private static final Pattern JINJA_OPENING = Pattern.compile("\\{[{%#]");

    private final Analysis model;
    private final Drifts drifts;
    private final Dialect dialect;

    private InputRewrite(String text, Drifts drifts, Dialect dialect) {
        this.model = new Analysis(text, drifts.before());
        this.drifts = drifts;
        this.dialect = dialect;
    }

    /**
     * One to three distinct texts, the smallest and most natural first; only the text itself when nothing concerns it.
     * The last restores the inputs' old shape where they are read. None is proven until it has been replayed.
     *
     * <p>The text itself comes first, with others after it, where it is likely right as it is: a star only brings a
     * new column to its output, a macro might name a changed column unseen, or it already holds the conversions.
     */
    public static List<String> candidates(
            String text, Catalog before, Catalog after, List<InputChange> changes, Dialect dialect) {
        List<Drift> found = Stream.concat(
                        Query.relations(text).stream(),
                        Jinja.references(text).stream().map(Reference::relation))
                .filter(new TreeSet<>(String.CASE_INSENSITIVE_ORDER)::add)
                .flatMap(relation -> Drift.of(relation, before, after, changes).stream())
                .toList();
        if (found.isEmpty()) {
            return List.of(text);
        }
        Drifts all = new Drifts(found, before);
        EarlierRewrites earlier = new EarlierRewrites(text, all);
        Drifts open = all.without(earlier::isRenamed);
        Drifts unconverted = open.without(earlier::isConverted);

        Set<String> candidates = new LinkedHashSet<>();
        if (!unconverted.equals(open)) {
            candidates.add(new InputRewrite(text, unconverted, dialect).smallest(false));
        }
        InputRewrite rewrite = new InputRewrite(StarMacro.expand(text, open, dialect), open, dialect);
        candidates.add(rewrite.smallest(rewrite.changesAnything()));
        candidates.add(rewrite.safest());
        Set<String> own = quotedJinja(text);
        candidates.removeIf(candidate -> !own.containsAll(quotedJinja(candidate)));
        return candidates.isEmpty()
                ? List.of(text)
                : candidates.stream().limit(MOST_CANDIDATES).toList();
    }

    /** Names and values come from upstream or from an event, and SQL's quotes do not keep dbt from running Jinja in them. */
    private static Set<String> quotedJinja(String text) {
        return Tokens.of(text).stream()
                .filter(token -> token.kind() == Token.Kind.STRING || token.kind() == Token.Kind.QUOTED_NAME)
                .map(Token::text)
                .filter(JINJA_OPENING.asPredicate())
                .collect(Collectors.toSet());
    }

    private boolean changesAnything() {
        return drifts.all().stream().anyMatch(this::touchesChangedColumn);
    }

    private String smallest(boolean sameOutputs) {
        Respelling plan = new Respelling(model, drifts, dialect);
        drifts.all().stream().filter(drift -> needsRestoring(drift, plan)).forEach(plan.restored::add);
        Captures.mend(model, drifts, plan, sameOutputs);
        return write(plan, true);
    }

    private String safest() {
        Respelling plan = new Respelling(model, drifts, dialect);
        boolean unsure = !model.parses() || model.template().mayHideNames();
        drifts.all().stream()
                .filter(drift -> touchesChangedColumn(drift)
                        || (unsure && !drift.change().columns().isEmpty()))
                .forEach(plan.restored::add);
        Captures.mend(model, drifts, plan, true);
        if (!plan.qualifiers.isEmpty() || !plan.pinnedJoins.isEmpty() || !model.parses()) {
            drifts.all().stream().filter(drift -> !drift.hasOldShape()).forEach(plan.restored::add);
            plan.qualifiers.clear();
            plan.pinnedJoins.clear();
        }
        return write(plan, false);
    }

    private boolean touchesChangedColumn(Drift drift) {
        return isOutOfReach(drift) || mentionsOf(drift).findAny().isPresent();
    }

    private boolean needsRestoring(Drift drift, Respelling plan) {
        return isOutOfReach(drift)
                || drift.change().columns().stream().anyMatch(column -> repeatsTooMuch(drift, column))
                || mentionsOf(drift)
                        .anyMatch(mention -> differsBetweenBranches(mention)
                                || !plan.reaches(
                                        mention,
                                        drifts.changeOf(mention.target().field())
                                                .orElseThrow()));
    }

    /** Whether a changed column matters somewhere other than in a mention. */
    private boolean isOutOfReach(Drift drift) {
        if (drift.change().columns().isEmpty()) {
            return false;
        }
        Set<String> takesAllColumns = Names.words("* natural pivot unpivot pivot_wider pivot_longer columns");
        Code code = model.template().code();
        boolean unseenStar = !model.parses()
                && IntStream.range(0, code.tokens().size()).anyMatch(at -> code.isOneOf(at, takesAllColumns));
        return unseenStar
                || drift.change().columns().stream()
                        .anyMatch(column -> !model.hidden(column.name()).isEmpty())
                || model.unmentioned().anyMatch(field -> isChanged(field, drift));
    }

    private boolean repeatsTooMuch(Drift drift, ColumnChange column) {
        long places = mentionsOf(drift)
                .filter(mention -> mention.target().field().isCalled(column.name()))
                .map(Mention::name)
                .distinct()
                .count();
        return (places - 1) * column.restore("").length() > MOST_REPETITION;
    }

    private boolean differsBetweenBranches(Mention mention) {
        return model.bindings().stream()
                .map(found -> found.mentions.get(mention.name()))
                .filter(Objects::nonNull)
                .anyMatch(other -> other.role() != mention.role() || !Objects.equals(other.input(), mention.input()));
    }

    private Stream<Mention> mentionsOf(Drift drift) {
        return model.mentions().filter(mention -> isChanged(mention.target().field(), drift));
    }

    private boolean isChanged(Field field, Drift drift) {
        return drifts.of(field).filter(drift::equals).isPresent()
                && drifts.changeOf(field).isPresent();
    }

    private String write(Respelling plan, boolean trustKey) {
        Edits edits = plan.edits(true);
        for (Read read : model.reads()) {
            drifts.of(read.relation())
                    .ifPresent(drift -> new ReadEditor(model, read, drift, dialect, edits)
                            .edit(plan.restored.contains(drift), trustKey, plan.qualifiers.values()));
        }
        model.template().tags().stream()
                .flatMap(tag -> Jinja.calls(tag).stream())
                .forEach(call -> rename(call, edits));
        return edits.applyTo(model.template().text());
    }

    private void rename(Jinja.Call call, Edits edits) {
        Span literal = call.name().span();
        drifts.of(call.reference().relation())
                .map(drift -> drift.change().renamedTo())
                .map(name -> name.replaceAll("['\"\\\\]", "\\\\$0"))
                .ifPresent(name -> edits.replace(new Span(literal.start() + 1, literal.end() - 1), name));
    }
}
