package dev.pipewright.integrations.sql;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one model, a SELECT in plain SQL or with dbt's Jinja, does with the columns of its inputs. */
public final class Query {
    private static final int TEXTS_A_BATCH = 200;
    private static final Catalog NOTHING_KNOWN = relation -> Optional.empty();

    private final String text;
    private final Catalog catalog;
    private final List<String> relations;
    private final Map<String, List<ColumnId>> lineage = new LinkedHashMap<>();
    private final List<ColumnId> used;

    /** Places in the text are asked of few models, and take most of the memory, so they are found again when needed. */
    private @Nullable Analysis places;

    private Query(Analysis analysis, Catalog catalog) {
        this.text = analysis.template().text();
        this.catalog = catalog;
        this.relations = relations(analysis);
        this.used = List.copyOf(usedBy(analysis, relations, catalog));
        lineageOf(analysis).forEach((output, origins) -> lineage.put(output, List.copyOf(origins)));
    }

    /** Empty when the text is not one SELECT that DuckDB can parse. Unknown relations may have any column. */
    public static Optional<Query> parse(String text, Catalog catalog) {
        // The caller's catalog may learn more later, and binding again must give the same.
        Map<String, Optional<List<String>>> answers = new HashMap<>();
        Catalog asItIsNow = relation -> answers.computeIfAbsent(relation, catalog::columns);
        return Optional.of(new Analysis(text, asItIsNow))
                .filter(Analysis::parses)
                .map(analysis -> new Query(analysis, asItIsNow));
    }

    /** The relations read, each once and named as for a {@link Catalog}. A best effort on broken SQL. */
    public static List<String> relations(String text) {
        return relations(new Analysis(text, NOTHING_KNOWN));
    }

    /** As {@link #relations(String)} for each text, and quicker than one by one. */
    public static Map<String, List<String>> relationsOfEach(List<String> texts) {
        Map<String, List<String>> byText = new HashMap<>();
        for (int from = 0; from < texts.size(); from += TEXTS_A_BATCH) {
            List<Template> batch = texts.subList(from, Math.min(from + TEXTS_A_BATCH, texts.size())).stream()
                    .map(Template::new)
                    .toList();
            Parser.parseAhead(batch.stream().flatMap(Masking::firstTries).toList());
            batch.forEach(template -> byText.put(template.text(), relations(new Analysis(template, NOTHING_KNOWN))));
        }
        return byText;
    }

    private static List<String> relations(Analysis analysis) {
        Set<String> seen = new HashSet<>();
        return Stream.concat(analysis.reads().stream().map(Read::relation), analysis.template().passedOn().stream())
                .filter(relation -> seen.add(Names.fold(relation)))
                .toList();
    }

    /** As {@link #relations(String)}, without parsing the text again. */
    public List<String> relationsRead() {
        return relations;
    }

    /** Each output column, in order, with the input columns that its value is computed from. */
    public Map<String, Set<ColumnId>> lineage() {
        Map<String, Set<ColumnId>> copy = new LinkedHashMap<>();
        lineage.forEach((output, origins) -> copy.put(output, new LinkedHashSet<>(origins)));
        return copy;
    }

    private static Map<String, Set<ColumnId>> lineageOf(Analysis analysis) {
        Map<String, Set<ColumnId>> lineage = new LinkedHashMap<>();
        for (Bindings found : analysis.bindings()) {
            for (Field field : found.output.fields()) {
                lineage.computeIfAbsent(field.name(), name -> new LinkedHashSet<>())
                        .addAll(field.origins());
            }
        }
        return lineage;
    }

    /** Every input column that can affect the result, erring towards more where Jinja hides things. */
    public Set<ColumnId> used() {
        return new LinkedHashSet<>(used);
    }

    private static Set<ColumnId> usedBy(Analysis analysis, List<String> relations, Catalog catalog) {
        Set<ColumnId> used = new LinkedHashSet<>();
        analysis.mentions()
                .forEach(mention -> used.addAll(mention.target().field().origins()));
        analysis.unmentioned().forEach(field -> used.addAll(field.origins()));
        Set<String> jinjaWords = jinjaWords(analysis.template());
        for (String relation : relations) {
            boolean whole = analysis.template().passedOn().stream().anyMatch(relation::equalsIgnoreCase);
            for (String column : catalog.columns(relation).orElse(List.of())) {
                ColumnId input = new ColumnId(relation, column);
                if (!used.contains(input)
                        && (whole
                                || jinjaWords.contains(column)
                                || !analysis.hidden(column).isEmpty())) {
                    used.add(input);
                }
            }
        }
        return used;
    }

    /** Whether Jinja may name columns that {@link #used} does not know of. */
    public boolean mayHideNames() {
        return new Template(text).mayHideNames();
    }

    /** Where the column's name is written, directly or behind stars, in the order of the text. */
    public List<Span> uses(ColumnId column) {
        Stream<Span> bound = places().mentions()
                .filter(mention -> mention.target().kind() == Target.Kind.AMBIGUOUS
                        ? mention.target().field().origins().stream().anyMatch(column::matches)
                        : Optional.ofNullable(mention.input())
                                .filter(column::matches)
                                .isPresent())
                .map(Mention::name);
        boolean isUsed = used.stream().anyMatch(column::matches);
        Stream<Span> unbound =
                isUsed ? Stream.concat(joinKeys(column), places().hidden(column.column()).stream()) : Stream.of();
        return Stream.concat(bound, unbound)
                .distinct()
                .sorted(Comparator.comparingInt(Span::start))
                .toList();
    }

    /** The references that bind to nothing, whichever way the Jinja goes, in the order of the text. */
    public List<Unresolved> unresolved() {
        Map<Span, List<Mention>> byPlace = places().mentions().collect(Collectors.groupingBy(Mention::name));
        return byPlace.values().stream()
                .filter(same ->
                        same.stream().allMatch(mention -> mention.target().kind() == Target.Kind.NOTHING))
                .map(same -> same.get(0))
                .sorted(Comparator.comparingInt(mention -> mention.name().start()))
                .map(mention -> new Unresolved(mention.target().field().name(), mention.name(), mention.inScope()))
                .toList();
    }

    private Stream<Span> joinKeys(ColumnId column) {
        return places().bindings().stream()
                .flatMap(found -> found.joinKeys.entrySet().stream())
                .filter(key -> key.getValue().stream().anyMatch(column::matches))
                .map(Map.Entry::getKey);
    }

    private synchronized Analysis places() {
        if (places == null) {
            places = new Analysis(text, catalog);
        }
        return places;
    }

    /** In any case. */
    private static Set<String> jinjaWords(Template template) {
        return template.tags().stream()
                .filter(tag ->
                        !Template.isSilent(tag) && template.relationOf(tag).isEmpty())
                .flatMap(tag -> tag.code().stream())
                .filter(token -> token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.SYMBOL)
                .map(Token::text)
                .collect(Collectors.toCollection(() -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER)));
    }
}
