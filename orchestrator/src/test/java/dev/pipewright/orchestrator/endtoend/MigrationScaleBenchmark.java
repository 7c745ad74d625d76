package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Times {@code validate} on migrations of the {@code sql} kind that differ only in their number of scripts. */
public final class MigrationScaleBenchmark {
    private static final int WIDTH = 10;
    private static final int FAULTY_EVERY = 20;
    private static final Pattern TIME = Pattern.compile("(?m)^cost ([\\d.]+) ([\\d.]+) ([\\d.]+)$");

    /** {@code cpu} is of the JVM and of the PostgreSQL that it started and waited for. */
    private record Cost(double seconds, double cpu) {
        Cost without(Cost other) {
            return new Cost(seconds - other.seconds, cpu - other.cpu);
        }
    }

    private MigrationScaleBenchmark() {}

    /** Takes the smaller number of scripts, if given. */
    public static void main(String[] arguments) throws IOException {
        int few = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100;
        Path folder = Files.createTempDirectory("pipewright-scale-");
        try {
            Cost start = validate(migration(1, folder), 1);
            Cost small = validate(migration(few, folder), few);
            Repo many = migration(few * 10, folder);
            Cost large = validate(many, few * 10);
            Cost again = validate(many, 0);
            System.out.printf("%-34s %9s %12s%n", "", "seconds", "CPU seconds");
            print("1 script: starting and stopping", start);
            print(few + " scripts", small);
            print(few * 10 + " scripts", large);
            print(few * 10 + " scripts again, unchanged", again);
            print("ratio", ratio(large, small));
            print("ratio without starting", ratio(large.without(start), small.without(start)));
        } finally {
            Folders.delete(folder);
        }
    }

    /** Waves of ten, in which each script joins two of the wave before. Every twentieth has a fault that rules mend. */
    private static Repo migration(int scripts, Path folder) {
        ConvertedScripts migration = new ConvertedScripts();
        for (int index = 0; index < scripts; index++) {
            int wave = index / WIDTH;
            String name = index % FAULTY_EVERY == FAULTY_EVERY - 1 ? "given || family" : "concat(given, family)";
            String sql = wave == 0
                    ? "select id, given, family, %s as name, spent as total from people\n".formatted(name)
                    : "select id, a.given, a.family, %s as name, greatest(a.total, b.total) + 1 as total from s%d a join s%d b using (id)\n"
                            .formatted(
                                    name.replaceAll("given|family", "a.$0"),
                                    index - WIDTH,
                                    (wave - 1) * WIDTH + (index + 1) % WIDTH);
            migration.add(
                    "s" + index,
                    sql,
                    "id,given,family,name,total\n1,Ann,Oak,AnnOak,%d\n2,Bo,,Bo,%d\n3,Cy,Elm,CyElm,%d\n"
                            .formatted(10 + wave, 20 + wave, 30 + wave));
        }
        return Repo.of(migration.files(), folder.resolve("of-" + scripts));
    }

    private static Cost validate(Repo repo, int redone) {
        Shell.Result result = Shell.run(
                        repo.folder(),
                        "bash",
                        "-c",
                        "LC_NUMERIC=C; TIMEFORMAT='cost %R %U %S'; time \"$0\" validate --json",
                        Shell.PIPEWRIGHT)
                .succeeded();
        JsonNode report = result.json();
        assertThat(report.get("redone").asInt()).isEqualTo(redone);
        assertThat(Collections.frequency(ConvertedScripts.each("status", report).values(), "fixed"))
                .isEqualTo(report.get("scripts").size() / FAULTY_EVERY);
        MatchResult time = TIME.matcher(result.err()).results().findFirst().orElseThrow();
        return new Cost(
                Double.parseDouble(time.group(1)),
                Double.parseDouble(time.group(2)) + Double.parseDouble(time.group(3)));
    }

    private static Cost ratio(Cost one, Cost other) {
        return new Cost(one.seconds() / other.seconds(), one.cpu() / other.cpu());
    }

    private static void print(String title, Cost cost) {
        System.out.printf(Locale.ROOT, "%-34s %9.1f %12.1f%n", title, cost.seconds(), cost.cpu());
    }
}
