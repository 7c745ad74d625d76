package dev.pipewright.integrations.sql;

import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Every rendering of a model that parses, bound to a catalog, and the words that none of them accounts for. */
final class Analysis {
    private final Template template;
    private final List<Rendering> renderings;
    private final List<Bindings> bindings;

    Analysis(String text, Catalog catalog) {
        this.template = new Template(text);
        List<Rendering> parsed = Masking.renderings(template);
        this.bindings = bind(parsed, catalog);
        this.renderings = bindings.isEmpty() ? List.of() : parsed;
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
        return !renderings.isEmpty();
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
        Stream<Read> scanned = ReadScan.of(template).stream().filter(read -> !isShown(read.span()));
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
        Stream<Span> strings = template.tags().stream().flatMap(tag -> Template.strings(tag).stream());
        Stream<Span> unshown = template.code().tokens().stream()
                .filter(token -> token.isName() && !Code.isTag(token) && !isShown(token.span()))
                .map(Token::span);
        Matcher word = Pattern.compile(
                        "(?<![\\p{L}\\p{N}_])" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])",
                        Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE)
                .matcher(template.text());
        return Stream.concat(strings, unshown)
                .flatMap(span -> word.region(span.start(), span.end()).results().toList().stream())
                .map(match -> new Span(match.start(), match.end()))
                .filter(span -> mentions().noneMatch(mention -> mention.span().contains(span)))
                .toList();
    }

    private boolean isShown(Span span) {
        return renderings.stream().anyMatch(rendering -> rendering.shows(span));
    }
}
