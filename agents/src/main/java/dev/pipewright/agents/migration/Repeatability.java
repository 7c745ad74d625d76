package dev.pipewright.agents.migration;

import dev.pipewright.events.Digest;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a match from luck, by running the script again. */
record Repeatability(Duck duck, Assignment assignment, Schemas schemas, Path scratch) {
    private static final int RUNS_OF_CHANCE = 3;
    private static final Pattern CHANCE = Pattern.compile(
            "(?i)\\b(rand|randn|random|randint|uuid\\w*|gen_random_uuid|shuffle|sample|sampleBy|randomSplit)\\s*\\(|\\btablesample\\b|\\busing\\s+sample\\b");
    private static final Pattern CLOCK = Pattern.compile(
            "(?i)\\b(current_(date|time|timestamp)|localtimestamp|run_started_at)\\b|\\b(now|utcnow|today|curdate|getdate)\\s*\\(|\\bunix_timestamp\\(\\s*\\)");
    private static final Pattern ROW_ORDER = Pattern.compile(
            "(?i)\\b(row_number|first|last|first_value|last_value|any_value|lag|lead|m(ax|in)_by|arg_m(ax|in)\\w*|collect_list|string_agg|listagg|array_agg|drop_?duplicates|monotonically_increasing_id)\\s*\\(|\\b(limit|rowid|distinct\\s+on)\\b");

    /**
     * @param holds whether it matched every time
     * @param doubts on what its match depends besides the data, a sentence each
     */
    record Finding(boolean holds, List<String> doubts) {}

    /** A committed script costs a second run only if it draws on chance or the clock. */
    Finding ofCommitted(Solution matching) {
        return isUnsteady(matching.code()) ? ofRuns(matching) : new Finding(true, List.of());
    }

    /** A second run on reversed inputs also shows whether ties were broken by the order in which rows happened to come. */
    Finding ofFix(Solution matching) {
        if (isUnsteady(matching.code()) || !ROW_ORDER.matcher(matching.code()).find()) {
            return ofRuns(matching);
        }
        Trial reversed = matching.trials().again(matching.text(), reversedInputs());
        if (reversed.matches()) {
            return new Finding(true, List.of());
        }
        return new Finding(
                ofRuns(matching).holds(),
                reversed.ran()
                        ? List.of(
                                "It matches only while its inputs' rows come in today's order, which a cluster does not promise.")
                        : List.of());
    }

    /** The columns that a second run of a script that differs gives otherwise. */
    Set<String> unsteadyColumns(Solution differing) {
        if (!differing.trial().ran() || !isUnsteady(differing.text())) {
            return Set.of();
        }
        Trial second = differing.trials().again(differing.text(), assignment.inputs());
        return second.ran() ? second.distance().changedSince(differing.trial().distance()) : Set.of();
    }

    private Finding ofRuns(Solution matching) {
        boolean byChance = CHANCE.matcher(matching.code()).find();
        boolean holds = IntStream.range(0, byChance ? RUNS_OF_CHANCE : 1)
                .allMatch(run -> matching.trials()
                        .again(matching.text(), assignment.inputs())
                        .matches());
        List<String> doubts = new ArrayList<>();
        if (byChance) {
            doubts.add("It draws random values; it matched in " + Words.count(RUNS_OF_CHANCE + 1, "run")
                    + ", and may not in all.");
        }
        if (CLOCK.matcher(matching.code()).find()) {
            doubts.add("It reads the clock, so it may not match on another day.");
        }
        return new Finding(holds, doubts);
    }

    private static boolean isUnsteady(String text) {
        return CHANCE.matcher(text).find() || CLOCK.matcher(text).find();
    }

    /** A flat file stays as it is: the script may parse it itself, and the order of its lines is part of it. */
    private Map<String, Path> reversedInputs() {
        Path folder = Folders.createInside(scratch, "reversed");
        Map<String, Path> inputs = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        inputs.putAll(assignment.inputs());
        schemas.namedInputs()
                .forEach((table, file) -> schemas.relation(file)
                        .filter(relation -> TableFiles.isParquet(file))
                        .ifPresent(relation -> inputs.put(
                                table,
                                ParquetTables.write(
                                        duck,
                                        "(from %s order by row_number() over () desc)".formatted(relation),
                                        folder.resolve(Digest.of(table) + ".parquet")))));
        return inputs;
    }
}
