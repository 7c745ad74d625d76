package dev.pipewright.integrations.powercenter;

import dev.pipewright.integrations.scripts.ComponentTypes;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The attributes that can change a result: a definition's own, then its instance's, then its sessions'. */
final class Settings {
    private static final Pattern NO_BEARING = Pattern.compile("(?i).*(tracing|cache (size|file|directory|initialize)"
            + "|directory|partition|is repeatable|is deterministic|connection|password|reject file|bad file|merge (type|file|command)"
            + "|re-?cache|pre-build|persistent|source is static|load type|subsecond|module identifier|class name"
            + "|function identifier|runtime location|single thread|thread.safe|line sequential buffer|merge only).*");
    private static final Set<String> OF_A_SESSION =
            Set.of("Treat source rows as", "Enable high precision", "DateTime Format String");
    private static final List<String> OF_A_FILE =
            List.of("DELIMITED", "DELIMITERS", "QUOTE_CHARACTER", "NULL_CHARACTER", "SKIPROWS", "STRIPTRAILINGBLANKS");

    private final int sessions;
    /** By instance in lower case, then by attribute, then by session. */
    private final Map<String, Map<String, Map<String, String>>> overrides = new HashMap<>();

    private final Map<String, Map<String, String>> sessionWide = new TreeMap<>();

    Settings(List<Element> sessions) {
        this.sessions = (int) sessions.stream().map(Element::name).distinct().count();
        for (Element session : sessions) {
            for (Element part : session.children()) {
                if (!part.get("SINSTANCENAME").isEmpty()) {
                    Map<String, Map<String, String>> own = overrides.computeIfAbsent(
                            key(part.get("SINSTANCENAME"), part.get("TRANSFORMATIONTYPE")), key -> new TreeMap<>());
                    of(part).forEach((name, value) -> note(own, name, session, value));
                }
            }
            Stream.concat(session.all("CONFIGREFERENCE"), Stream.of(session))
                    .flatMap(part -> of(part).entrySet().stream())
                    .filter(setting -> OF_A_SESSION.contains(setting.getKey()))
                    .forEach(setting -> note(sessionWide, setting.getKey(), session, setting.getValue()));
        }
    }

    /** Those that the element sets itself. */
    static Map<String, String> of(Element element) {
        Map<String, String> settings = new TreeMap<>();
        Stream.concat(element.all("TABLEATTRIBUTE"), element.all("ATTRIBUTE"))
                .filter(setting -> !NO_BEARING.matcher(setting.name()).matches())
                .forEach(setting -> settings.put(setting.name(), text(setting.get("VALUE"))));
        element.all("GROUP")
                .forEach(
                        group -> settings.put("Group Filter Condition " + group.name(), text(group.get("EXPRESSION"))));
        element.all("FLATFILE").forEach(file -> OF_A_FILE.forEach(name -> settings.put(name, file.get(name))));
        settings.put("Database Type", element.get("DATABASETYPE"));
        settings.values().removeIf(String::isEmpty);
        return settings;
    }

    static String text(String value) {
        return value.replace("\r\n", "\n").strip();
    }

    /** Where sessions disagree, the mapping's value stays, and each session's is added as {@code name in session}. */
    void override(String instance, String type, Map<String, String> settings) {
        Map<String, Map<String, String>> changed = new TreeMap<>(overrides.getOrDefault(key(instance, type), Map.of()));
        if (ComponentTypes.named(type).equals("target")) {
            changed.putAll(sessionWide);
        }
        changed.forEach((name, bySession) -> {
            if (bySession.size() == sessions && Set.copyOf(bySession.values()).size() == 1) {
                settings.put(name, bySession.values().iterator().next());
            } else {
                bySession.forEach((session, value) -> settings.put(name + " in " + session, value));
            }
        });
    }

    private static void note(Map<String, Map<String, String>> settings, String name, Element session, String value) {
        settings.computeIfAbsent(name, key -> new TreeMap<>()).put(session.name(), value);
    }

    /** A target may have the name of a source or a transformation. */
    private static String key(String instance, String type) {
        return instance.toLowerCase(Locale.ROOT) + (ComponentTypes.named(type).equals("target") ? " target" : "");
    }
}
