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
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What one model, a SELECT in plain SQL or with dbt's Jinja, does with the columns of its inputs. */
public final class Query {
    private static final int TEXTS_A_BATCH = 200;
    private static final Catalog NOTHING_KNOWN = relation -> Optional.empty();

    private final Analysis analysis;
    private final Catalog catalog;
    private final List<String> relations;

    private Query(Analysis analysis, Catalog catalog) {
        this.analysis = analysis;
        this.catalog = catalog;
        this.relations = relations(analysis);
        analysis.dropTrees();
    }

    /** Empty when the text is not one SELECT that DuckDB can parse. Unknown relations may have any column. */
    public static Optional<Query> parse(String text, Catalog catalog) {
        return Optional.of(new Analysis(text, catalog))
                .filter(Analysis::parses)
                .map(analysis -> new Query(analysis, catalog));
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

    static List<String> relations(Analysis analysis) {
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
        Set<ColumnId> used = new LinkedHashSet<>();
        analysis.mentions()
                .forEach(mention -> used.addAll(mention.target().field().origins()));
        analysis.unmentioned().forEach(field -> used.addAll(field.origins()));
        for (String relation : relations) {
            boolean whole = analysis.template().passedOn().stream().anyMatch(relation::equalsIgnoreCase);
            for (String column : catalog.columns(relation).orElse(List.of())) {
                if (whole || !analysis.hidden(column).isEmpty() || isJinjaWord(column)) {
                    used.add(new ColumnId(relation, column));
                }
            }
        }
        return used;
    }

    /** Where the column's name is written, directly or behind stars, in the order of the text. */
    public List<Span> uses(ColumnId column) {
        Stream<Span> bound = analysis.mentions()
                .filter(mention -> mention.target().kind() == Target.Kind.AMBIGUOUS
                        ? mention.target().field().origins().stream().anyMatch(column::matches)
                        : Optional.ofNullable(mention.input())
                                .filter(column::matches)
                                .isPresent())
                .map(Mention::name);
        boolean used = used().stream().anyMatch(column::matches);
        Stream<Span> unbound =
                used ? Stream.concat(joinKeys(column), analysis.hidden(column.column()).stream()) : Stream.of();
        return Stream.concat(bound, unbound)
                .distinct()
                .sorted(Comparator.comparingInt(Span::start))
                .toList();
    }

    /** The references that bind to nothing, whichever way the Jinja goes, in the order of the text. */
    public List<Unresolved> unresolved() {
        Map<Span, List<Mention>> byPlace = analysis.mentions().collect(Collectors.groupingBy(Mention::name));
        return byPlace.values().stream()
                .filter(same ->
                        same.stream().allMatch(mention -> mention.target().kind() == Target.Kind.NOTHING))
                .map(same -> same.get(0))
                .sorted(Comparator.comparingInt(mention -> mention.name().start()))
                .map(mention -> new Unresolved(mention.target().field().name(), mention.name(), mention.inScope()))
                .toList();
    }

    private Stream<Span> joinKeys(ColumnId column) {
        return analysis.bindings().stream()
                .flatMap(found -> found.joinKeys.entrySet().stream())
                .filter(key -> key.getValue().stream().anyMatch(column::matches))
                .map(Map.Entry::getKey);
    }

    private boolean isJinjaWord(String column) {
        return analysis.template().tags().stream()
                .filter(tag -> !Template.isSilent(tag)
                        && analysis.template().relationOf(tag).isEmpty())
                .flatMap(tag -> tag.code().stream())
                .anyMatch(token -> token.is(column));
    }
}
