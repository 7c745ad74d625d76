package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Spelling;
import java.io.StringReader;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** A YAML value that knows its file and line. Scalars stay text, so that {@code no} and {@code 007} mean what they say. */
public record Yaml(String file, String name, int line, Node node) {
    public static Yaml parse(String file, String text) {
        try {
            LoaderOptions options = new LoaderOptions();
            options.setMergeOnCompose(true);
            YamlSize.check(text, options);
            Node root = new org.yaml.snakeyaml.Yaml(options).compose(new StringReader(text));
            if (root == null) {
                throw new BadInputException(file + " is empty; it needs at least 'kind: sql' or 'kind: dbt'");
            }
            return new Yaml(file, "the file", 1, root);
        } catch (MarkedYAMLException e) {
            int line = e.getProblemMark() == null ? 1 : e.getProblemMark().getLine() + 1;
            throw new BadInputException("%s:%d: not valid YAML: %s".formatted(file, line, e.getProblem()), e);
        } catch (YAMLException e) {
            throw new BadInputException(file + ": not valid YAML: " + e.getMessage(), e);
        }
    }

    public BadInputException mistake(String problem) {
        return new BadInputException("%s:%d: %s".formatted(file, line, problem));
    }

    public boolean isMapping() {
        return node instanceof MappingNode;
    }

    public boolean isList() {
        return node instanceof SequenceNode;
    }

    public String text() {
        if (node instanceof ScalarNode scalar) {
            return scalar.getValue();
        }
        throw mistake(name + " must be a single value");
    }

    /** The value, which must be one of the choices; case is ignored. */
    public String choice(Collection<String> choices) {
        String value = text().toLowerCase(Locale.ROOT);
        if (!choices.contains(value)) {
            throw mistake("unknown %s '%s'; %s".formatted(name, text(), hint(value, choices)));
        }
        return value;
    }

    public int wholeNumber(int least) {
        if (!text().matches("\\d{1,9}") || Integer.parseInt(text()) < least) {
            throw mistake("%s must be a whole number of at least %d, not '%s'".formatted(name, least, text()));
        }
        return Integer.parseInt(text());
    }

    /** Seconds, or a number with {@code s}, {@code m}, {@code h} or {@code d}. */
    public Duration duration(int leastSeconds) {
        Matcher parts = Pattern.compile("(\\d{1,9}) ?([smhd]?)").matcher(text());
        long seconds = parts.matches()
                ? Long.parseLong(parts.group(1))
                        * Map.of("m", 60, "h", 3_600, "d", 86_400).getOrDefault(parts.group(2), 1)
                : -1;
        if (seconds < leastSeconds) {
            throw mistake("%s must be a time such as 90s, 15m, 6h or 1d, not '%s'".formatted(name, text()));
        }
        return Duration.ofSeconds(seconds);
    }

    public List<Yaml> items() {
        if (node instanceof SequenceNode sequence) {
            return sequence.getValue().stream()
                    .map(item -> new Yaml(file, "an item of " + name, lineOf(item), item))
                    .toList();
        }
        throw mistake(name + " must be a list");
    }

    public List<String> texts() {
        return items().stream().map(Yaml::text).toList();
    }

    /** A key with no value counts as absent. */
    public Map<String, Yaml> entries() {
        if (!(node instanceof MappingNode mapping)) {
            throw mistake(name + " must hold keys and values");
        }
        Map<String, Yaml> entries = new LinkedHashMap<>();
        for (NodeTuple tuple : mapping.getValue()) {
            int keyLine = lineOf(tuple.getKeyNode());
            String key = new Yaml(file, "a key", keyLine, tuple.getKeyNode()).text();
            Yaml value = new Yaml(file, key, keyLine, tuple.getValueNode());
            if (!tuple.getValueNode().getTag().equals(Tag.NULL) && entries.put(key, value) != null) {
                throw value.mistake("'" + key + "' is given twice");
            }
        }
        return entries;
    }

    public Map<String, Yaml> entries(Collection<String> allowed) {
        Map<String, Yaml> entries = entries();
        entries.forEach((key, value) -> {
            if (!allowed.contains(key)) {
                throw value.mistake("unknown key '%s'; %s".formatted(key, hint(key, allowed)));
            }
        });
        return entries;
    }

    public Optional<Yaml> optional(String key) {
        return Optional.ofNullable(entries().get(key));
    }

    public Yaml required(String key) {
        return optional(key).orElseThrow(() -> mistake("%s needs '%s'".formatted(name, key)));
    }

    private static String hint(String typed, Collection<String> known) {
        return Spelling.meant(typed, known)
                .map(word -> "did you mean '" + word + "'?")
                .orElse("expected one of " + String.join(", ", known));
    }

    private static int lineOf(Node node) {
        return node.getStartMark().getLine() + 1;
    }
}
