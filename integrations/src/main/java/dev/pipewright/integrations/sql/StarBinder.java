package dev.pipewright.integrations.sql;

import static dev.pipewright.integrations.sql.Nodes.text;
import static dev.pipewright.integrations.sql.Nodes.texts;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Expands {@code *}, {@code t.*} and {@code COLUMNS(…)}, with their EXCLUDE, REPLACE and RENAME lists. */
final class StarBinder {
    private static final int LONGEST_PATTERN = 1_000;

    private final Binder binder;
    private final Scope scope;
    private final JsonNode star;
    private final List<Target> columns = new ArrayList<>();
    private final List<Table.Unlisted> unlisted = new ArrayList<>();

    StarBinder(Binder binder, Scope scope, JsonNode star) {
        this.binder = binder;
        this.scope = scope;
        this.star = star;
        gather(binder.rendering.qualifier(text(star, "relation_name")));
        binder.spend(columns.size() + unlisted.size());
        texts(star, "exclude_list").forEach(name -> exclude("", name));
        star.path("qualified_exclude_list").forEach(name -> exclude(text(name, "table"), text(name, "column")));
        star.path("replace_list").forEach(entry -> replace(text(entry, "key"), entry.path("value")));
        rename();
        if (star.hasNonNull("expr")) {
            columns.removeIf(selection(star.path("expr")).negate());
            binder.expose(table().fields());
        }
    }

    List<Target> columns() {
        return columns;
    }

    Table table() {
        return new Table(columns.stream().map(Target::field).toList(), unlisted);
    }

    private void gather(String qualifier) {
        Optional<Scope.Source> source = scope.source(qualifier);
        if (qualifier.isEmpty()) {
            columns.addAll(scope.columns);
            scope.sources.forEach(each -> unlisted.addAll(each.table().unlisted()));
        } else if (source.isPresent()) {
            columns.addAll(source.get().columns());
            unlisted.addAll(source.get().table().unlisted());
        } else {
            Field struct = scope.resolve(List.of(qualifier)).target().field();
            binder.expose(List.of(struct));
            unlisted.add(new Table.Unlisted(null, struct.origins()));
        }
    }

    private void exclude(String qualifier, String name) {
        List<Target> matches = matches(qualifier, name);
        mention("exclude", name, matches, Mention.Role.EXCLUDED);
        columns.removeAll(matches);
    }

    private void replace(String name, JsonNode expression) {
        Field field = new Field(name, new ExpressionBinder(binder, scope).bind(expression), null);
        List<Target> matches = matches("", name);
        mention("replace", name, matches, Mention.Role.REPLACED);
        matches.forEach(match -> Collections.replaceAll(columns, match, Target.of(Target.Kind.ALIAS, field)));
    }

    /** All at once, since two names may be swapped. */
    private void rename() {
        Map<Target, Target> renamed = new LinkedHashMap<>();
        for (JsonNode entry : star.path("rename_list")) {
            String name = text(entry.path("key"), "column");
            List<Target> matches = matches(text(entry.path("key"), "table"), name);
            mention("rename", name, matches, Mention.Role.NAMING);
            for (Target match : matches) {
                renamed.put(match, Target.of(Target.Kind.ALIAS, match.field().as(text(entry, "value"))));
            }
        }
        columns.replaceAll(column -> renamed.getOrDefault(column, column));
    }

    private List<Target> matches(String qualifier, String name) {
        return columns.stream()
                .filter(column -> column.field().isCalled(name))
                .filter(column -> qualifier.isEmpty() || column.qualifier().equalsIgnoreCase(qualifier))
                .toList();
    }

    /** The tree has no places for the names in these lists, so they are looked for among the star's tokens. */
    private void mention(String list, String name, List<Target> matches, Mention.Role role) {
        Optional<Span> place = binder.rendering.span(star).flatMap(span -> find(span, list, name));
        if (matches.size() > 1 || place.isEmpty()) {
            binder.expose(matches.stream().map(Target::field).toList());
        } else if (!matches.isEmpty() || unlisted.isEmpty()) {
            Target target = matches.isEmpty() ? Target.of(Target.Kind.NOTHING, name) : matches.get(0);
            List<String> inScope = matches.isEmpty() ? scope.names(null) : List.of();
            binder.found.mentions.put(place.get(), new Mention(place.get(), place.get(), role, target, inScope));
        }
    }

    private Optional<Span> find(Span within, String list, String name) {
        Code code = binder.rendering.template().code();
        boolean inList = false;
        for (int at = code.indexAt(within.start()); at < code.indexAt(within.end()); at++) {
            Token token = code.get(at);
            inList |= token.is(list) || (list.equals("exclude") && token.is("except"));
            boolean key = code.get(at - 1).is("as") == list.equals("replace")
                    && !code.get(at + 1).is(".");
            if (inList && key && token.isName() && token.value().equalsIgnoreCase(name)) {
                return Optional.of(token.span());
            }
        }
        return Optional.empty();
    }

    /** Which columns COLUMNS(…) picks; all of them where only running it could tell. */
    private Predicate<Target> selection(JsonNode selector) {
        List<String> literals = Nodes.expressions(selector)
                .filter(node -> Nodes.is(node, "CONSTANT"))
                .map(node -> text(node.path("literal"), "text"))
                .toList();
        if (literals.stream()
                .anyMatch(literal -> !binder.rendering.tagsOf(literal).isEmpty())) {
            return column -> true;
        }
        if (text(selector, "function_name").equals("list_value")) {
            return column -> literals.stream().anyMatch(column.field()::isCalled);
        }
        try {
            String regex = Nodes.is(selector, "CONSTANT") ? literals.get(0) : "";
            // RE2 writes counted repetitions out, and nested ones multiply.
            boolean isSmall = regex.length() <= LONGEST_PATTERN && regex.indexOf('{') == regex.lastIndexOf('{');
            Pattern pattern = Pattern.compile(isSmall ? regex : "");
            return column -> pattern.matcher(column.field().name()).find();
        } catch (PatternSyntaxException otherFlavour) {
            return column -> true;
        }
    }
}
