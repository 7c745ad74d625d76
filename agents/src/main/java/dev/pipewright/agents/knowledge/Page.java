package dev.pipewright.agents.knowledge;

import dev.pipewright.integrations.files.Globs;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A Markdown file with optional front matter.
 *
 * @param name its path within its folder, without the extension
 * @param bodyLine the line of the file on which the body starts
 */
record Page(String path, String name, Map<String, Field> fields, String body, int bodyLine) {
    private static final Pattern KEY = Pattern.compile("[\"']?([A-Za-z][\\w-]*)[\"']?\\h*:\\h*(.*)");

    /** Keys of other tools are passed over, so that their files can be shared; a slip in one of {@code keys} is not. */
    static Page parse(String path, String name, String text, List<String> keys) {
        List<String> lines = text.lines().toList();
        int first = (int) lines.stream().takeWhile(String::isBlank).count();
        if (first == lines.size() || !isRule(lines.get(first))) {
            return new Page(path, name, Map.of(), String.join("\n", lines), 1);
        }
        int last = IntStream.range(first + 1, lines.size())
                .filter(at -> isRule(lines.get(at)))
                .findFirst()
                .orElseThrow(() -> new BrokenFileException(first + 1, "the front matter lacks its closing ---"));
        Map<String, Field> fields = new HashMap<>();
        for (Field field : fieldsIn(lines, first + 1, last)) {
            Optional<String> key = keys.stream()
                    .filter(known -> plain(known).equals(plain(field.key())))
                    .findFirst();
            if (key.isEmpty()) {
                Spelling.meant(field.key(), keys).ifPresent(meant -> {
                    throw field.mistake("unknown key '%s'; did you mean '%s'?".formatted(field.key(), meant));
                });
            } else if (fields.put(key.get(), field) != null) {
                throw field.mistake("'" + field.key() + "' is given twice");
            }
        }
        return new Page(path, name, fields, String.join("\n", lines.subList(last + 1, lines.size())), last + 2);
    }

    private static List<Field> fieldsIn(List<String> lines, int from, int to) {
        List<Field> fields = new ArrayList<>();
        for (int at = from; at < to; at++) {
            String line = lines.get(at).replace('\u00A0', ' ').stripTrailing();
            Matcher key = KEY.matcher(line);
            boolean isEmpty = line.isEmpty() || line.strip().startsWith("#");
            if (key.matches()) {
                fields.add(new Field(key.group(1), at + 1, key.group(2)));
            } else if (!fields.isEmpty() && (isEmpty || line.matches("[\\s\\]-].*"))) {
                Field above = fields.remove(fields.size() - 1);
                fields.add(new Field(above.key(), above.line(), above.typed() + "\n" + line));
            } else if (!isEmpty) {
                throw new BrokenFileException(at + 1, "expected 'key: value' in the front matter");
            }
        }
        return fields;
    }

    private static boolean isRule(String line) {
        return line.replace('\u00A0', ' ').stripTrailing().equals("---");
    }

    private static String plain(String key) {
        return key.replaceAll("[-_]", "").toLowerCase(Locale.ROOT);
    }

    Optional<Field> field(String key) {
        return Optional.ofNullable(fields.get(key));
    }

    /** Empty when the key is absent. */
    String text(String key) {
        return field(key).map(Field::text).map(Words::oneLine).orElse("");
    }

    List<String> list(String key) {
        return field(key).map(Field::list).orElse(List.of());
    }

    /** The body, which is to say {@code what}. */
    String requiredBody(String what) {
        if (body.isBlank()) {
            throw new BrokenFileException(bodyLine, "the file has no " + what);
        }
        return body.strip();
    }

    /** The key's value, else the body's first line. */
    String headline(String key) {
        return text(key).isEmpty()
                ? Words.shorten(body.strip().lines().findFirst().orElse("").replaceFirst("^#+\\s*", ""), 200)
                : text(key);
    }

    /** The name by which people call it, which therefore has no spaces. */
    String handle() {
        return (text("name").isEmpty() ? name : text("name"))
                .replaceAll("[\\s/]+", "-")
                .toLowerCase(Locale.ROOT);
    }

    Triggers triggers() {
        if (!list("globs").stream().allMatch(Globs::isUsable)) {
            throw field("globs").orElseThrow().mistake("a glob is too long, or has too many stars");
        }
        return new Triggers(list("globs"), list("keywords"));
    }
}
