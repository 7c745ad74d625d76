package dev.pipewright.agents.knowledge;

import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the folders under {@code .pipewright/}, and notes each file that it has to leave out. */
final class Shelves {
    private static final Pattern MARKDOWN = Pattern.compile("(?i)(.+)\\.(md|mdc|markdown)");
    private static final int MAX_BYTES = 200_000;

    private final Tree tree;
    private final Set<String> unread = new TreeSet<>();
    private final List<Problem> problems = new ArrayList<>();

    Shelves(Tree tree) {
        this.tree = tree;
        tree.paths().stream()
                .filter(path -> path.startsWith(TeamKnowledge.FOLDER)
                        && MARKDOWN.matcher(path).matches())
                .filter(path -> !path.matches("(?i).*/readme\\.md"))
                .forEach(unread::add);
    }

    <T> List<T> read(String folder, List<String> keys, Function<Page, T> reader, Function<T, String> nameOf) {
        String prefix = TeamKnowledge.FOLDER + folder + "/";
        Map<String, String> pathsByName = new HashMap<>();
        List<T> items = new ArrayList<>();
        for (String path :
                unread.stream().filter(file -> file.startsWith(prefix)).toList()) {
            unread.remove(path);
            try {
                T item = reader.apply(
                        Page.parse(path, path.substring(prefix.length(), path.lastIndexOf('.')), text(path), keys));
                String other = pathsByName.putIfAbsent(nameOf.apply(item), path);
                if (other != null) {
                    throw new BrokenFileException(1, other + " already has the name " + nameOf.apply(item));
                }
                items.add(item);
            } catch (BrokenFileException e) {
                problems.add(e.in(path));
            }
        }
        return items;
    }

    private String text(String path) {
        byte[] bytes = tree.bytes(path);
        if (bytes.length > MAX_BYTES) {
            throw new BrokenFileException(1, "the file is larger than " + MAX_BYTES / 1_000 + " kB");
        }
        String text = SourceText.decode(bytes).text();
        if (text.indexOf('\0') >= 0) {
            throw new BrokenFileException(1, "the file is not text");
        }
        return text;
    }

    /** Once every folder has been read. */
    List<Problem> problems() {
        Stream<Problem> strays = unread.stream()
                .map(path -> new Problem(path, 1, "only rules/, commands/, agents/ and known-issues/ are read"));
        return Stream.concat(problems.stream(), strays)
                .sorted(Comparator.comparing(Problem::path))
                .toList();
    }
}
