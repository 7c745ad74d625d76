package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import java.io.StringReader;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.LoaderOptions;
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
                throw new Mistakes.Mistake(file, 1, "the file is empty; it needs at least 'kind: sql' or 'kind: dbt'");
            }
            return new Yaml(file, "the file", 1, root);
        } catch (YAMLException e) {
            throw YamlSyntax.explain(file, text, e);
        }
    }

    public BadInputException mistake(String problem) {
        return new Mistakes.Mistake(file, line, problem);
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
        if (node instanceof MappingNode mapping
                && mapping.getValue().stream().anyMatch(entry -> entry.getKeyNode() instanceof MappingNode)) {
            throw mistake(name + " must be a single value; templates such as {{ … }} are not filled in");
        }
        throw mistake(name + " must be a single value, not " + (isList() ? "a list" : "keys and values"));
    }

    /** The value, which must be one of the choices; case is ignored. */
    public String choice(Collection<String> choices) {
        String value = text().toLowerCase(Locale.ROOT);
        if (!choices.contains(value)) {
            throw mistake("unknown %s '%s'; %s".formatted(name, text(), Guesses.hint(value, choices)));
        }
        return value;
    }

    <E extends Enum<E>> E choice(Class<E> type) {
        List<String> labels = Stream.of(type.getEnumConstants())
                .map(constant -> constant.name().toLowerCase(Locale.ROOT))
                .toList();
        return type.getEnumConstants()[labels.indexOf(choice(labels))];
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
        if (node instanceof ScalarNode scalar && scalar.getValue().matches("(?U)[\\w./-]++(, ?[\\w./-]++){0,20}")) {
            throw mistake(name + " must be a list; did you mean [" + scalar.getValue() + "]?");
        }
        throw mistake(name + " must be a list" + (isMapping() ? "; start each of its items with '- '" : ""));
    }

    public List<String> texts() {
        return items().stream().map(Yaml::text).toList();
    }

    /** A key with no value counts as absent. */
    public Map<String, Yaml> entries() {
        return entries((repeated, problem) -> {
            throw repeated.mistake(problem);
        });
    }

    /** Of a key that is repeated, the first value is kept. */
    Map<String, Yaml> entries(BiConsumer<Yaml, String> onRepeat) {
        if (!(node instanceof MappingNode mapping)) {
            boolean lacksSpace =
                    node instanceof ScalarNode scalar && scalar.getValue().matches("(?s)\\w+(:[^\\s/]|\\s*=).*");
            throw mistake(name + " must hold keys and values"
                    + (isList() ? ", not a list" : lacksSpace ? "; put a colon and a space after each key" : ""));
        }
        Map<String, Yaml> entries = new LinkedHashMap<>();
        for (NodeTuple tuple : mapping.getValue()) {
            int keyLine = lineOf(tuple.getKeyNode());
            if (!(tuple.getKeyNode() instanceof ScalarNode key)) {
                throw new Mistakes.Mistake(
                        file, keyLine, "a key must be a single value; templates such as {{ … }} are not filled in");
            }
            Yaml value = new Yaml(file, key.getValue(), keyLine, tuple.getValueNode());
            Yaml first = value.node().getTag().equals(Tag.NULL) ? null : entries.putIfAbsent(value.name(), value);
            if (first != null) {
                onRepeat.accept(value, "'%s' is given twice, first on line %s".formatted(value.name(), first.line()));
            }
        }
        return entries;
    }

    public Map<String, Yaml> entries(Collection<String> allowed) {
        Map<String, Yaml> entries = entries();
        entries.forEach((key, value) -> {
            if (!allowed.contains(key)) {
                throw value.mistake("unknown key '%s'; %s".formatted(key, Guesses.hint(key, allowed)));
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

    private static int lineOf(Node node) {
        return node.getStartMark().getLine() + 1;
    }
}
