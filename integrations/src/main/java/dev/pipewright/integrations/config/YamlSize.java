package dev.pipewright.integrations.config;

import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.ScalarEvent;

/** Measures YAML as it would be with its aliases written out. SnakeYAML only counts them, and a few dozen can fill any heap. */
public final class YamlSize {
    /** In characters, a list or a mapping counting as one. */
    private static final long MAX_REPEATED = 5_000_000;

    private static final int MAX_DEPTH = 100;

    private final Deque<Value> open = new ArrayDeque<>();
    private final Map<String, Value> anchors = new HashMap<>();
    private long repeated;

    private static final class Value {
        long size = 1;
        int depth = 1;
    }

    private YamlSize() {}

    /** Throws {@link YAMLException} when the text is no YAML, or is too large or too deep once written out */
    public static void check(String text, LoaderOptions options) {
        if (text.contains("&") && text.contains("*")) {
            new org.yaml.snakeyaml.Yaml(options).parse(new StringReader(text)).forEach(new YamlSize()::read);
        }
    }

    private void read(Event event) {
        if (event instanceof CollectionStartEvent start) {
            open.push(begin(start.getAnchor()));
        } else if (event instanceof CollectionEndEvent) {
            add(open.pop());
        } else if (event instanceof ScalarEvent scalar) {
            Value value = begin(scalar.getAnchor());
            value.size += scalar.getValue().length();
            add(value);
        } else if (event instanceof AliasEvent alias) {
            Value value = anchors.getOrDefault(alias.getAnchor(), new Value());
            if (open.contains(value)) {
                throw new YAMLException("the anchor " + alias.getAnchor() + " holds itself");
            }
            repeated += value.size;
            add(value);
        }
        if (repeated > MAX_REPEATED) {
            throw new YAMLException("its aliases repeat more than " + MAX_REPEATED + " characters");
        }
    }

    private Value begin(@Nullable String anchor) {
        Value value = new Value();
        if (anchor != null) {
            anchors.put(anchor, value);
        }
        return value;
    }

    private void add(Value value) {
        if (open.size() + value.depth > MAX_DEPTH) {
            throw new YAMLException("it is nested more than " + MAX_DEPTH + " deep");
        }
        Value parent = open.peek();
        if (parent != null) {
            parent.size += value.size;
            parent.depth = Math.max(parent.depth, value.depth + 1);
        }
    }
}
