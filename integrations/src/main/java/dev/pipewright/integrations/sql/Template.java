package dev.pipewright.integrations.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** A model's text with its Jinja tags, and what each tag can be told to mean without running it. */
final class Template {
    private static final Set<String> SILENT = Set.of("config", "log", "print", "exceptions");
    private static final Set<String> LOOKUPS = Set.of("var", "env_var", "ref", "source");

    private final String text;
    private final List<Tag> tags;
    private final Code code;
    private final Map<Tag, Reference> relations = new LinkedHashMap<>();
    private final Set<String> passedOn = new LinkedHashSet<>();

    Template(String text) {
        this.text = text;
        this.tags = Tag.allIn(text);
        this.code = new Code(text, tags);
        Map<String, Reference> variables = new HashMap<>();
        tags.forEach(tag -> findRelations(tag, variables));
    }

    private void findRelations(Tag tag, Map<String, Reference> variables) {
        List<Token> words = tag.code();
        List<Jinja.Call> calls = Jinja.calls(tag);
        if (calls.size() == 1 && calls.get(0).alone()) {
            relations.put(tag, calls.get(0).reference());
        } else if (calls.size() == 1
                && assignsRelation(tag)
                && !variables.containsKey(words.get(1).text())) {
            variables.put(words.get(1).text(), calls.get(0).reference());
        } else if (words.size() == 1 && variables.containsKey(words.get(0).text())) {
            relations.put(tag, variables.get(words.get(0).text()));
        } else if (!isSilent(tag)) {
            calls.forEach(call -> passedOn.add(call.reference().relation()));
            words.stream()
                    .map(word -> variables.get(word.text()))
                    .filter(Objects::nonNull)
                    .forEach(reference -> passedOn.add(reference.relation()));
        }
    }

    private static boolean assignsRelation(Tag tag) {
        List<Token> words = tag.code();
        return tag.keyword().equals("set")
                && words.size() > 3
                && (words.get(3).is("ref") || words.get(3).is("source"))
                && words.stream().filter(word -> word.is("(")).count() == 1
                && words.get(words.size() - 1).is(")");
    }

    String text() {
        return text;
    }

    List<Tag> tags() {
        return tags;
    }

    Code code() {
        return code;
    }

    /** The relation that the tag prints, if that is all it does. */
    Optional<Reference> relationOf(Tag tag) {
        return Optional.ofNullable(relations.get(tag));
    }

    /** Relations handed to a macro, which may do anything with them. */
    Set<String> passedOn() {
        return passedOn;
    }

    /** Where the SQL goes on from an offset: past the other branches, if its own ends there. */
    int resumesAt(int offset) {
        int resumed = offset;
        int skipping = 0;
        for (Tag tag : tagsIn(new Span(offset, text.length()))) {
            String keyword = tag.keyword();
            if (skipping > 0) {
                skipping += keyword.equals("if") ? 1 : keyword.equals("endif") ? -1 : 0;
                resumed = tag.span().end();
            } else if (code.get(code.indexAt(resumed)).span().start()
                    <= tag.span().start()) {
                break;
            } else if (keyword.equals("else") || keyword.equals("elif")) {
                skipping = 1;
            }
        }
        return resumed;
    }

    List<Tag> tagsIn(Span span) {
        return tags.stream().filter(tag -> span.contains(tag.span())).toList();
    }

    /** Whether the tag prints nothing, or only what separates the rounds of a loop. */
    static boolean isSilent(Tag tag) {
        List<Token> words = tag.code();
        if (words.isEmpty()) {
            return true;
        }
        boolean separator = words.get(0).kind() == Token.Kind.STRING
                && words.stream().anyMatch(word -> word.is("loop"))
                && words.stream().anyMatch(word -> word.is("if"));
        return tag.kind() == Tag.Kind.EXPRESSION
                && (separator || SILENT.contains(words.get(0).text()));
    }

    /** The insides of the tag's strings, other than the names of variables and relations. */
    static List<Span> strings(Tag tag) {
        List<Token> words = isSilent(tag) ? List.of() : tag.code();
        List<Span> strings = new ArrayList<>();
        for (int at = 0; at < words.size(); at++) {
            Token word = words.get(at);
            boolean key = (at >= 2 && LOOKUPS.contains(words.get(at - 2).text()))
                    || (at >= 4 && words.get(at - 4).is("source"));
            if (word.kind() == Token.Kind.STRING && !key) {
                strings.add(new Span(word.span().start() + 1, word.span().end() - 1));
            }
        }
        return strings;
    }

    /** The strings that the tag's variables were set to or loop over. */
    List<String> valuesBehind(Tag tag) {
        Set<String> variables = new HashSet<>();
        tag.code().forEach(word -> variables.add(word.text()));
        List<String> values = new ArrayList<>();
        for (int at = tags.indexOf(tag) - 1; at >= 0; at--) {
            Tag earlier = tags.get(at);
            boolean defines =
                    earlier.keyword().equals("set") || earlier.keyword().equals("for");
            if (defines
                    && earlier.code().size() > 1
                    && variables.remove(earlier.code().get(1).text())) {
                earlier.code().stream().skip(2).forEach(word -> variables.add(word.text()));
                strings(earlier).forEach(string -> values.add(string.in(text)));
            }
        }
        return values;
    }

    /** Whether a project's own macro or a variable is printed, kept or looped over: either may name columns that the text does not. */
    boolean mayHideNames() {
        return tags.stream().filter(tag -> !isSilent(tag)).anyMatch(Template::mayHideNames);
    }

    private static boolean mayHideNames(Tag tag) {
        List<Token> words = tag.code();
        if (words.stream().noneMatch(word -> word.is("("))) {
            return false;
        }
        return tag.kind() == Tag.Kind.EXPRESSION
                ? !words.get(0).text().matches("ref|source|dbt|dbt_utils|run_started_at")
                        || (Jinja.calls(tag).isEmpty() && words.stream().anyMatch(word -> word.is("var")))
                : tag.keyword().matches("set|for") && !assignsRelation(tag);
    }
}
