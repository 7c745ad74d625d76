package dev.pipewright.agents.migration.run;

import dev.pipewright.events.Digest;
import java.util.Locale;

/** A migration, and the case of each script that needs work, are stored and reviewed as incidents are. Their ids tell them apart. */
public final class MigrationIds {
    private static final String MIGRATION = "migration-";
    private static final String SCRIPT = "script-";
    private static final int LONGEST_NAME = 40;

    private MigrationIds() {}

    /** A project has one migration, which goes on for as long as scripts are left. */
    public static String of(String project) {
        return MIGRATION + Digest.of(project).substring(0, 8);
    }

    /** It names the script's branches, so it can be read. */
    public static String caseOf(String migration, String node) {
        String name = node.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_]+", "_");
        return SCRIPT + name.substring(0, Math.min(LONGEST_NAME, name.length())) + "-"
                + Digest.of(migration + " " + node).substring(0, 6);
    }

    public static boolean isMigration(String id) {
        return id.startsWith(MIGRATION);
    }

    public static boolean isCase(String id) {
        return id.startsWith(SCRIPT);
    }

    public static boolean isEither(String id) {
        return isMigration(id) || isCase(id);
    }
}
