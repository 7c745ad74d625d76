package dev.pipewright.orchestrator.faults;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.standins.StandIn;
import java.util.stream.IntStream;

/** What is wrong with the tiny pipeline of a run. */
enum Trouble {
    /** The rules mend it, with proof. */
    RENAMED_COLUMN("cents", "Binder Error: Referenced column \"cents\" not found", ""),
    ENDLESS_QUERY(
            "(select max(hash(range)) from range(1000000000000000))", "The task exited with status 1", "time limit"),
    HUGE_QUERY("(select list(range) from range(100000000000))[1]", "The task exited with status 1", "Out of Memory");

    private static final String CONFIG =
            "kind: sql\nsources: today\nlast_good: {sources: before}\ntime_limit_seconds: %d\n";
    private static final String MODEL = "select sale_id, shop, %s as amount\nfrom sales\n";

    final String error;
    /** What only a replay can have found out. */
    final String diagnosis;

    private final String amount;

    Trouble(String amount, String error, String diagnosis) {
        this.amount = amount;
        this.error = error;
        this.diagnosis = diagnosis;
    }

    static Tree healthy() {
        return Tree.empty()
                .withText("pipewright.yml", CONFIG.formatted(900))
                .withText("models/stg_sales.sql", MODEL.formatted("cents"))
                .withText("models/takings.sql", "select shop, sum(amount) as total\nfrom stg_sales\ngroup by shop\n")
                .withText("before/sales.csv", sales("cents", 20))
                .withText("today/sales.csv", sales("cents", 24));
    }

    /** Whatever the run before has merged is replaced. */
    void pushTo(StandIn forge, long seed) {
        Tree broken = healthy()
                .withText("pipewright.yml", CONFIG.formatted(this == ENDLESS_QUERY ? 1 : 900))
                .withText(
                        "models/stg_sales.sql",
                        "-- Version " + seed + ", which the model has yet to describe.\n" + MODEL.formatted(amount))
                .withText("today/sales.csv", sales(this == RENAMED_COLUMN ? "price_" + seed : "cents", 24));
        broken.paths().stream()
                .filter(path -> !broken.text(path).equals(forge.git.textOn("main", path)))
                .forEach(path -> forge.push("main", path, broken.text(path)));
    }

    private static String sales(String column, int rows) {
        return IntStream.rangeClosed(1, rows)
                .mapToObj(id -> "%d,shop%d,%d".formatted(id, id % 3, 125 * id))
                .collect(joining("\n", "sale_id,shop," + column + "\n", "\n"));
    }
}
