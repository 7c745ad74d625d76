package dev.pipewright.integrations.powercenter;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What the folders of all exports define, found by name and through shortcuts. */
final class Definitions {
    private static final int LONGEST_CHAIN = 8;

    /** An element and the folder in which its own references are to be looked up. */
    record Found(String folder, Element element) {}

    private record Key(String folder, String tag, String name) {
        Key {
            folder = folder.toLowerCase(Locale.ROOT);
            name = name.toLowerCase(Locale.ROOT);
        }
    }

    private final Map<Key, List<Element>> elements = new HashMap<>();
    private final Map<Key, List<Element>> sessions = new HashMap<>();

    Definitions(List<Element> folders) {
        for (Element folder : folders) {
            for (Element child : folder.children()) {
                String tag = child.tag().equals("SHORTCUT") ? child.get("OBJECTTYPE") : child.tag();
                elements.computeIfAbsent(new Key(folder.name(), tag, child.name()), key -> new ArrayList<>())
                        .add(child);
            }
        }
        for (Element folder : folders) {
            folder.below("SESSION")
                    .forEach(session -> find(folder.name(), "MAPPING", session.get("MAPPINGNAME"), "")
                            .ifPresent(mapping -> sessions.computeIfAbsent(key(mapping), key -> new ArrayList<>())
                                    .add(session)));
        }
    }

    /**
     * A shortcut is itself the answer when no export holds what it points to.
     *
     * @param database tells sources of one name apart; may be empty
     */
    Optional<Found> find(String folder, String tag, String name, String database) {
        Optional<Found> found = here(folder, tag, name, database);
        for (int step = 0; step < LONGEST_CHAIN && found.isPresent(); step++) {
            Element shortcut = found.get().element();
            Optional<Found> next = shortcut.tag().equals("SHORTCUT")
                    ? here(
                            shortcut.get("FOLDERNAME"),
                            tag,
                            shortcut.get("REFOBJECTNAME"),
                            shortcut.get("REFERENCEDDBD"))
                    : Optional.empty();
            if (next.isEmpty()) {
                break;
            }
            found = next;
        }
        return found;
    }

    List<Element> sessionsOf(Found mapping) {
        return sessions.getOrDefault(key(mapping), List.of());
    }

    private static Key key(Found mapping) {
        return new Key(mapping.folder(), "MAPPING", mapping.element().name());
    }

    private Optional<Found> here(String folder, String tag, String name, String database) {
        return elements.getOrDefault(new Key(folder, tag, name), List.of()).stream()
                .min(Comparator.comparing(element -> !element.get("DBDNAME").equalsIgnoreCase(database)))
                .map(element -> new Found(folder, element));
    }
}
