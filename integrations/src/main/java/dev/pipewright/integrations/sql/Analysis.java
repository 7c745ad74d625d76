package dev.pipewright.integrations.sql;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Every rendering of a model that parses, bound to a catalog, and the words that none of them accounts for. */
final class Analysis {
    private final Template template;
    private final List<Bindings> bindings;

    /** The chars that no rendering shows. */
    private final BitSet unshown = new BitSet();

    private final List<Span> hidingPlaces;

    Analysis(String text, Catalog catalog) {
        this(new Template(text), catalog);
    }

    Analysis(Template template, Catalog catalog) {
        this.template = template;
        List<Rendering> renderings = Masking.renderings(template);
        this.bindings = bind(renderings, catalog);
        unshown.set(0, template.text().length());
        if (parses()) {
            renderings.forEach(rendering -> unshown.and(rendering.hidden()));
        }
        this.hidingPlaces = findHidingPlaces();
    }

    /** What is too large or too deep to bind counts as not parsed. */
    private static List<Bindings> bind(List<Rendering> renderings, Catalog catalog) {
        try {
            return renderings.stream()
                    .map(rendering -> Binder.bind(rendering, catalog))
                    .toList();
        } catch (Binder.TooLargeException | StackOverflowError tooMuch) {
            return List.of();
        }
    }

    Template template() {
        return template;
    }

    boolean parses() {
        return !bindings.isEmpty();
    }

    List<Bindings> bindings() {
        return bindings;
    }

    /** A place appears once for each rendering that shows it. */
    Stream<Mention> mentions() {
        return bindings.stream().flatMap(found -> found.mentions.values().stream());
    }

    /** In the order written. Where no rendering shows the text, tokens have to do. */
    List<Read> reads() {
        Stream<Read> bound = bindings.stream().flatMap(found -> found.reads.stream());
        Stream<Read> scanned =
                unshown.isEmpty() ? Stream.of() : ReadScan.of(template).stream().filter(read -> !isShown(read.span()));
        return Stream.concat(bound, scanned)
                .distinct()
                .sorted(Comparator.comparingInt(read -> read.span().start()))
                .toList();
    }

    /** The fields that matter without being mentioned: outputs, exposed ones, and those of CTEs that Jinja names. */
    Stream<Field> unmentioned() {
        return bindings.stream()
                .flatMap(found -> Stream.of(
                                found.output.fields().stream(),
                                found.exposed.stream().flatMap(List::stream),
                                found.ctes.entrySet().stream()
                                        .filter(cte -> !hidden(cte.getKey()).isEmpty())
                                        .flatMap(cte -> cte.getValue().fields().stream()))
                        .flatMap(fields -> fields));
    }

    /** Where the name is a word of a Jinja string, or of SQL that no rendering shows, and was not bound. */
    List<Span> hidden(String name) {
        if (hidingPlaces.isEmpty()) {
            return List.of();
        }
        Matcher word = Pattern.compile(
                        "(?<![\\p{L}\\p{N}_])" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])",
                        Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE)
                .matcher(template.text());
        return hidingPlaces.stream()
                .flatMap(span -> word.region(span.start(), span.end()).results().toList().stream())
                .map(match -> new Span(match.start(), match.end()))
                .filter(span -> mentions().noneMatch(mention -> mention.span().contains(span)))
                .toList();
    }

    private List<Span> findHidingPlaces() {
        List<Span> places = new ArrayList<>();
        template.tags().forEach(tag -> places.addAll(Template.strings(tag)));
        if (!unshown.isEmpty()) {
            template.code().tokens().stream()
                    .filter(token -> token.isName() && !Code.isTag(token) && !isShown(token.span()))
                    .forEach(token -> places.add(token.span()));
        }
        return places;
    }

    private boolean isShown(Span span) {
        return !unshown.get(span.start());
    }
}
