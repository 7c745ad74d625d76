package dev.pipewright.integrations.sql;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** One way through a model's Jinja, parsed. It ties the tree's places and names back to the model's text. */
final class Rendering {
    private static final Pattern PART = Pattern.compile("\"[^\"]*+(?:\"\"[^\"]*+)*+\"|[^\\s.\"()]+");

    private final Template template;
    private final String mask;
    private final BitSet hidden;
    private final JsonNode tree;
    private final int[] charOffsets;

    Rendering(Template template, String mask, BitSet hidden, JsonNode tree) {
        this.template = template;
        this.mask = mask;
        this.hidden = hidden;
        this.tree = tree;
        this.charOffsets = Parser.charOffsets(mask);
    }

    Template template() {
        return template;
    }

    JsonNode tree() {
        return tree;
    }

    /** The chars that this way leaves out. */
    BitSet hidden() {
        return hidden;
    }

    /** Empty for a node that the parser made up. */
    Optional<Span> span(JsonNode node) {
        JsonNode location = node.path("query_location");
        if (!location.canConvertToInt() || location.asInt() >= charOffsets.length) {
            return Optional.empty();
        }
        int end = location.asInt() + node.path("query_location_length").asInt();
        return Optional.of(new Span(charOffsets[location.asInt()], charOffsets[Math.min(end, charOffsets.length - 1)]));
    }

    /** Where each part of a dotted name is written. */
    List<Span> parts(Span name) {
        return PART.matcher(mask)
                .region(name.start(), name.end())
                .results()
                .map(part -> new Span(part.start(), part.end()))
                .toList();
    }

    /** The tags that print some or all of a name from the tree. */
    List<Tag> tagsOf(String name) {
        return isPlain(name)
                ? List.of()
                : name.chars().filter(this::isMark).mapToObj(this::tag).toList();
    }

    /** The relation, if a name from the tree is just a {@code ref()} or {@code source()}. */
    Optional<Reference> relationOf(String name) {
        List<Tag> tags = tagsOf(name);
        return tags.size() == 1 && written(name).equals(tags.get(0).span().in(template.text()))
                ? template.relationOf(tags.get(0))
                : Optional.empty();
    }

    /** A name from the tree with its tags put back. */
    String written(String name) {
        if (isPlain(name)) {
            return name;
        }
        return name.chars()
                .filter(next -> next != Masking.FILLER)
                .mapToObj(next -> isMark(next) ? tag(next).span().in(template.text()) : String.valueOf((char) next))
                .collect(joining());
    }

    /** The name by which SQL knows a table written like this. */
    String qualifier(String name) {
        return relationOf(name).map(Reference::name).orElseGet(() -> written(name));
    }

    /** The names that one with tags in it could turn into. */
    Predicate<String> couldBecome(String name) {
        String[] fixed = Names.fold(name.chars()
                        .filter(next -> next != Masking.FILLER)
                        .mapToObj(next -> isMark(next) ? "\0" : String.valueOf((char) next))
                        .collect(joining()))
                .split("\0", -1);
        return other -> holdsInOrder(Names.fold(other), fixed);
    }

    /** The first piece at the start and the last at the end. A pattern would backtrack once for every tag. */
    private static boolean holdsInOrder(String text, String[] pieces) {
        String last = pieces[pieces.length - 1];
        if (pieces.length == 1 || !text.startsWith(pieces[0]) || !text.endsWith(last)) {
            return pieces.length == 1 && text.equals(last);
        }
        int at = pieces[0].length();
        for (int piece = 1; piece < pieces.length - 1; piece++) {
            int found = text.indexOf(pieces[piece], at);
            if (found < 0) {
                return false;
            }
            at = found + pieces[piece].length();
        }
        return at <= text.length() - last.length();
    }

    /** Most names are, and each is asked about many times. */
    private static boolean isPlain(String name) {
        for (int at = 0; at < name.length(); at++) {
            if (name.charAt(at) >= Masking.FIRST_MARK) {
                return false;
            }
        }
        return true;
    }

    private boolean isMark(int next) {
        return next >= Masking.FIRST_MARK
                && next < Masking.FIRST_MARK + template.tags().size();
    }

    private Tag tag(int mark) {
        return template.tags().get(mark - Masking.FIRST_MARK);
    }
}
