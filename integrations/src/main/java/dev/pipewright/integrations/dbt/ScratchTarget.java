package dev.pipewright.integrations.dbt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.sandbox.Sandbox;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The conditions on which a replay may write to a target of the user's own warehouse. */
final class ScratchTarget {
    private ScratchTarget() {}

    static Sandbox sandbox(PipelineConfig.Dbt settings, Map<String, String> environment) {
        Sandbox sandbox = new Sandbox(environment);
        return settings.scratchTarget() == null
                ? sandbox
                : sandbox.unfitBecause("a scratch target needs credentials and a network, which a sandbox has not");
    }

    static Target of(Profile profile, String production, String scratch) {
        if (scratch.equals(production)) {
            throw new BadInputException(
                    "dbt.scratch_target names '%s', which is production's target; name another one, or set dbt.target to production's."
                            .formatted(scratch));
        }
        if (!profile.has(scratch)) {
            throw new BadInputException(
                    "The dbt profile '%s' has no target '%s'; add it, or correct dbt.scratch_target in pipewright.yml."
                            .formatted(profile.name(), scratch));
        }
        return profile.target(scratch);
    }

    /** A custom schema macro or a fixed {@code database} can send both targets to the same place. */
    static void requireApart(Manifest scratch, Manifest production) {
        Set<String> taken =
                production
                        .those(resource -> resource.isWritten() || (resource.isSource() && !resource.isExternal()))
                        .stream()
                        .map(Resource::location)
                        .collect(Collectors.toSet());
        for (Resource written : scratch.those(resource -> resource.isWritten() || storesFailures(resource))) {
            boolean storedThere = storesFailures(written)
                    && production
                            .resource(written.id())
                            .filter(test -> test.location().equals(written.location()))
                            .isPresent();
            if (taken.contains(written.location()) || storedThere) {
                throw new BadInputException(
                        ("Under dbt.scratch_target, %s would be written to %s, which production uses too;"
                                        + " give that target a database or schema of its own for every model, seed and snapshot.")
                                .formatted(written.name(), written.relation()));
            }
            if (written.writesFile()) {
                throw new BadInputException("The model " + written.name()
                        + " writes a file that dbt.scratch_target does not keep apart from production's.");
            }
        }
    }

    /** A sentence for each source that is not the table that production reads. */
    static List<String> otherSources(Manifest scratch, Manifest production) {
        return scratch.inputs().stream()
                .filter(Resource::isSource)
                .flatMap(source -> production.resource(source.id()).stream()
                        .filter(real -> !real.location().equals(source.location()))
                        .map(real -> "The scratch target read %s where production reads %s."
                                .formatted(source.relationName(), real.relationName())))
                .toList();
    }

    private static boolean storesFailures(Resource resource) {
        return resource.isTest() && resource.json().at("/config/store_failures").asBoolean();
    }
}
