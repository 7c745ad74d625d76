package dev.pipewright.integrations.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.TreeFormatter;
import org.eclipse.jgit.treewalk.CanonicalTreeParser;
import org.jspecify.annotations.Nullable;

/** Writes files into a git tree. JGit's own way goes through an index of the whole repository. */
record FolderWriter(ObjectReader reader, ObjectInserter inserter) {
    private record Entry(FileMode mode, ObjectId id) {}

    /** {@code folder} is null where there is none yet. An existing file stays executable. */
    ObjectId write(@Nullable ObjectId folder, Map<String, byte[]> files) throws IOException {
        Map<String, Entry> entries = read(folder);
        Map<String, Map<String, byte[]>> below = new HashMap<>();
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            String[] parts = file.getKey().split("/", 2);
            if (parts[0].matches("(?is)\\.{0,2}|\\.git|.*\\x00.*")) {
                throw new BadInputException("A path in a repository cannot have the part '" + parts[0] + "'");
            }
            String name = new String(parts[0].getBytes(UTF_8), ISO_8859_1);
            if (parts.length == 2) {
                below.computeIfAbsent(name, first -> new HashMap<>()).put(parts[1], file.getValue());
                continue;
            }
            refuse(entries.containsKey(name + "/"), parts[0], "a folder");
            Entry old = entries.get(name);
            FileMode mode =
                    old != null && old.mode().equals(FileMode.EXECUTABLE_FILE) ? old.mode() : FileMode.REGULAR_FILE;
            entries.put(name, new Entry(mode, inserter.insert(Constants.OBJ_BLOB, file.getValue())));
        }
        for (Map.Entry<String, Map<String, byte[]>> inner : below.entrySet()) {
            refuse(entries.containsKey(inner.getKey()), inner.getKey(), "no folder");
            Entry old = entries.get(inner.getKey() + "/");
            entries.put(
                    inner.getKey() + "/",
                    new Entry(FileMode.TREE, write(old == null ? null : old.id(), inner.getValue())));
        }
        TreeFormatter tree = new TreeFormatter();
        entries.forEach((name, entry) -> tree.append(
                (name.endsWith("/") ? name.substring(0, name.length() - 1) : name).getBytes(ISO_8859_1),
                entry.mode(),
                entry.id()));
        return inserter.insert(tree);
    }

    /** Git orders names by their bytes, and a folder's as if it ended in a slash. So do these keys. */
    private Map<String, Entry> read(@Nullable ObjectId folder) throws IOException {
        Map<String, Entry> entries = new TreeMap<>();
        if (folder != null) {
            for (var tree = new CanonicalTreeParser(null, reader, folder); !tree.eof(); tree.next(1)) {
                FileMode mode = tree.getEntryFileMode();
                String name = new String(tree.getEntryPathBuffer(), 0, tree.getEntryPathLength(), ISO_8859_1);
                entries.put(mode.equals(FileMode.TREE) ? name + "/" : name, new Entry(mode, tree.getEntryObjectId()));
            }
        }
        return entries;
    }

    private static void refuse(boolean isInTheWay, String name, String what) {
        if (isInTheWay) {
            throw new BadInputException("Cannot write to " + name + " in the repository, which is " + what);
        }
    }
}
