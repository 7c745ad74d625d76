package dev.pipewright.integrations.config;

import dev.pipewright.integrations.checks.Check;
import dev.pipewright.integrations.checks.CheckType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the {@code checks} of {@code pipewright.yml}. */
final class CheckEntries {
    private CheckEntries() {}

    static Map<String, List<Check>> read(Section root) {
        return root.byName("checks", list -> root.items(list, item -> check(root, item)));
    }

    private static Optional<Check> check(Section root, Yaml item) {
        // As dbt writes them: "- unique", or "- unique: id".
        if (!item.isMapping() || (item.optional("test").isEmpty() && namesATest(item))) {
            throw item.mistake(item.name() + " must hold keys and values, such as {test: unique, column: id}");
        }
        Section entry = root.open(item);
        Optional<CheckType> type = entry.optional("test", test -> CheckType.named(test.choice(CheckType.labels())));
        entry.allowing(keysOf(type.map(List::of).orElse(List.of(CheckType.values()))));
        if (!entry.has("test")) {
            entry.refuse(item.name() + " needs 'test', one of " + String.join(", ", CheckType.labels()));
        }
        String severity = entry.optional("severity", value -> value.choice(List.of("error", "warn")))
                .orElse("error");
        return type.map(known -> new Check(known.label(), arguments(entry, known), severity.equals("error")));
    }

    private static boolean namesATest(Yaml item) {
        return item.entries().keySet().stream().anyMatch(CheckType.labels()::contains);
    }

    private static List<String> keysOf(List<CheckType> types) {
        Stream<String> own =
                types.stream().flatMap(type -> Stream.concat(type.required().stream(), type.optional().stream()));
        return Stream.concat(Stream.of("test", "severity", "name"), own)
                .distinct()
                .toList();
    }

    private static Map<String, Object> arguments(Section entry, CheckType type) {
        if (type == CheckType.IN_RANGE && !entry.has("min") && !entry.has("max")) {
            entry.refuse("in_range needs 'min', 'max' or both");
        }
        type.required().forEach(key -> entry.required(key, value -> value));
        Map<String, Object> arguments = new LinkedHashMap<>();
        for (String key : entry.keys()) {
            if (keysOf(List.of(type)).contains(key) && !key.equals("test") && !key.equals("severity")) {
                entry.optional(key, CheckEntries::argument).ifPresent(argument -> arguments.put(key, argument));
            }
        }
        return arguments;
    }

    private static Object argument(Yaml value) {
        return switch (value.name()) {
            case "columns", "values" -> {
                if (value.texts().isEmpty()) {
                    throw value.mistake(value.name() + " must not be empty");
                }
                yield value.texts();
            }
            case "count" -> matching(value, "\\d{1,18}", "a whole number");
            case "max_change" -> matching(value, "\\d*\\.?\\d+", "a fraction such as 0.3");
            default -> value.text();
        };
    }

    private static String matching(Yaml value, String pattern, String expected) {
        if (!value.text().matches(pattern)) {
            throw value.mistake("%s must be %s, not '%s'".formatted(value.name(), expected, value.text()));
        }
        return value.text();
    }
}
