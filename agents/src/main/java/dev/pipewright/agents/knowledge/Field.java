package dev.pipewright.agents.knowledge;

import dev.pipewright.integrations.text.Words;
import java.io.StringReader;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * One key of the front matter. It is read as YAML where it is YAML, and else as typed, since editors write such things
 * as {@code globs: *.sql,*.py}.
 *
 * @param typed all that follows the colon, further lines included
 */
record Field(String key, int line, String typed) {
    private static final Pattern COMMA_OUTSIDE_BRACES = Pattern.compile(",(?![^{}]*})");

    String text() {
        Node node = yaml().orElse(null);
        if (node instanceof ScalarNode scalar) {
            return scalar.getTag().equals(Tag.NULL) ? "" : scalar.getValue().strip();
        }
        if (node instanceof SequenceNode) {
            throw mistake(key + " must be a single value");
        }
        return Words.oneLine(typed);
    }

    boolean flag() {
        return switch (text().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off", "" -> false;
            default -> throw mistake("%s must be true or false, not '%s'".formatted(key, text()));
        };
    }

    /** A YAML list, or items with commas between them. */
    List<String> list() {
        Node node = yaml().orElse(null);
        Stream<String> items;
        if (node instanceof SequenceNode list && list.getValue().stream().allMatch(ScalarNode.class::isInstance)) {
            items = list.getValue().stream().map(item -> ((ScalarNode) item).getValue());
        } else if (node instanceof ScalarNode) {
            items = COMMA_OUTSIDE_BRACES.splitAsStream(text());
        } else {
            items = typedItems();
        }
        return items.map(String::strip).filter(item -> !item.isEmpty()).toList();
    }

    private Stream<String> typedItems() {
        String items = typed.replaceAll("(?m)\\s#.*$", "").strip();
        if (items.startsWith("[") && !items.contains("]")) {
            throw mistake("the list of " + key + " lacks its closing ]");
        }
        return items.replaceFirst("(?s)^\\[(.*)]$", "$1")
                .lines()
                .flatMap(row -> COMMA_OUTSIDE_BRACES.splitAsStream(row.strip().replaceFirst("^- ", "")))
                .map(item -> item.strip().replaceFirst("^([\"'])(.*)\\1$", "$2"));
    }

    BrokenFileException mistake(String problem) {
        return new BrokenFileException(line, problem);
    }

    private Optional<Node> yaml() {
        try {
            Node root = new Yaml(new LoaderOptions()).compose(new StringReader("value: " + typed));
            return Optional.of(((MappingNode) root).getValue().get(0).getValueNode());
        } catch (YAMLException e) {
            return Optional.empty();
        }
    }
}
