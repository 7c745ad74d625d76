package dev.pipewright.integrations.data;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The files that one database has attached. Its sessions share them, since a file can be attached only once. */
final class Attachments {
    private record Attachment(String alias, int users) {}

    private final Map<Path, Attachment> files = new HashMap<>();
    private int made;

    /** The name under which the file is attached, read-only, until it is released as often as it was acquired. */
    synchronized String acquire(Duck session, Path file) {
        Attachment known = files.get(file);
        if (known == null) {
            known = new Attachment("pipewright_attached_" + made++, 0);
            session.execute("attach %s as %s (read_only)".formatted(Sql.literal(file.toString()), known.alias()));
        }
        files.put(file, new Attachment(known.alias(), known.users() + 1));
        return known.alias();
    }

    synchronized void release(Duck session, Path file) {
        Attachment known = requireNonNull(files.remove(file));
        if (known.users() > 1) {
            files.put(file, new Attachment(known.alias(), known.users() - 1));
        } else {
            session.execute("detach " + known.alias());
        }
    }
}
