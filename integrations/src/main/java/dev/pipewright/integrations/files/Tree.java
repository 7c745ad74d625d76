package dev.pipewright.integrations.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectInserter;

/** The files of a repository at one revision, or that revision with edits. Immutable; content is read on demand. */
public final class Tree {
    private final SortedMap<String, Content> files;
    private final boolean untrusted;

    /** A file's bytes, named by their git blob id so that trees compare without being read. */
    public record Content(String id, Supplier<byte[]> bytes) {
        public static Content of(byte[] bytes) {
            byte[] copy = bytes.clone();
            try (var ids = new ObjectInserter.Formatter()) {
                return new Content(ids.idFor(Constants.OBJ_BLOB, copy).name(), copy::clone);
            }
        }
    }

    /** Keys are paths from the repository's root, with forward slashes. */
    public Tree(Map<String, Content> files) {
        this(files, false);
    }

    private Tree(Map<String, Content> files, boolean untrusted) {
        this.files = Collections.unmodifiableSortedMap(new TreeMap<>(files));
        this.untrusted = untrusted;
    }

    public static Tree empty() {
        return new Tree(Map.of());
    }

    /** The regular files below a folder as they are now, without {@code .git}. */
    public static Tree ofFolder(Path folder) {
        Map<String, Content> files = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path file : paths.toList()) {
                Path relative = folder.relativize(file);
                if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) && !relative.startsWith(".git")) {
                    files.put(
                            relative.toString().replace(File.separatorChar, '/'), Content.of(Files.readAllBytes(file)));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + folder, e);
        }
        return new Tree(files);
    }

    /** The same files, marked as touched by a model or an outside caller. Edits keep the mark. */
    public Tree asUntrusted() {
        return new Tree(files, true);
    }

    /** Whether this code may run only in the sandbox. */
    public boolean isUntrusted() {
        return untrusted;
    }

    /** Equal for trees with equal content. */
    public String id() {
        StringBuilder listing = new StringBuilder();
        files.forEach((path, content) -> listing.append(path).append('\0').append(content.id()));
        return Digest.of(listing.toString());
    }

    /** In alphabetical order. */
    public Set<String> paths() {
        return files.keySet();
    }

    public boolean has(String path) {
        return files.containsKey(path);
    }

    public byte[] bytes(String path) {
        return requireNonNull(files.get(path), () -> "No file " + path).bytes().get();
    }

    public String text(String path) {
        return SourceText.decode(bytes(path)).text();
    }

    public Tree with(String path, byte[] bytes) {
        Map<String, Content> changed = new TreeMap<>(files);
        changed.put(path, Content.of(bytes));
        return new Tree(changed, untrusted);
    }

    /** An existing file keeps its encoding and byte-order mark; a new one is UTF-8. */
    public Tree withText(String path, String text) {
        return with(path, has(path) ? SourceText.decode(bytes(path)).encode(text) : text.getBytes(UTF_8));
    }

    public Tree without(String path) {
        return only(other -> !other.equals(path));
    }

    public Tree only(Predicate<String> wanted) {
        Map<String, Content> kept = new TreeMap<>(files);
        kept.keySet().removeIf(wanted.negate());
        return new Tree(kept, untrusted);
    }

    /** The paths that were added, removed or changed between the two trees. */
    public Set<String> changedPaths(Tree other) {
        Set<String> changed = new TreeSet<>(files.keySet());
        changed.addAll(other.files.keySet());
        changed.removeIf(path -> contentId(path).equals(other.contentId(path)));
        return changed;
    }

    private String contentId(String path) {
        Content content = files.get(path);
        return content == null ? "" : content.id();
    }

    public void writeTo(Path folder) {
        Path root = Folders.create(folder).toAbsolutePath().normalize();
        for (String path : files.keySet()) {
            Path file = root.resolve(path).normalize();
            if (!file.startsWith(root)) {
                throw new BadInputException("The repository has a path that leaves it: " + path);
            }
            try {
                Files.createDirectories(requireNonNull(file.getParent()));
                Files.write(file, bytes(path));
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot write " + file, e);
            }
        }
    }
}
