package dev.pipewright.agents.knowledge;

import dev.pipewright.events.ClassPath;
import java.util.List;
import java.util.stream.Stream;

/** The entries of the known issues that Pipewright comes with: resources in the format of a team's own. */
final class BuiltInEntries {
    static final List<IssueEntry> OF_INCIDENTS = in("");
    static final List<IssueEntry> OF_MIGRATIONS = in("migration/");
    static final List<IssueEntry> ALL =
            Stream.concat(OF_INCIDENTS.stream(), OF_MIGRATIONS.stream()).toList();

    private BuiltInEntries() {}

    private static List<IssueEntry> in(String folder) {
        return resource(folder + "index.txt")
                .lines()
                .map(id -> IssueEntry.of(Page.parse("", id, resource(folder + id + ".md"), IssueEntry.KEYS)))
                .toList();
    }

    private static String resource(String name) {
        return ClassPath.text(BuiltInEntries.class, name);
    }
}
