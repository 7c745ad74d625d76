package dev.pipewright.orchestrator.endtoend;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.files.Tree;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A tiny pipeline and the ways in which it breaks. A team rule names the copy, so a script can tell whose prompt it has. */
final class Tills {
    static final String CANARY = "Quillfeather";
    static final String SECRET = "kept-in-the-profile";

    private Tills() {}

    private static Repo healthy(String name, Path folder) {
        IntFunction<String> row = id -> "%d,%s%d,%d".formatted(id, CANARY, id % 3, 125 * id);
        Repo repo = Repo.of(
                Tree.empty()
                        .withText("pipewright.yml", """
                                kind: sql
                                sources: today
                                last_good: {ref: good, sources: before}
                                checks:
                                  takings:
                                    - {test: in_range, column: total, max: 900}
                                """)
                        .withText("profiles.yml", "note: " + SECRET + "\n")
                        .withText(".pipewright/rules/name.md", "This is the <" + name + "> pipeline.\n")
                        .withText(".pipewright/agents/auditor.md", "---\ntools: [schema]\n---\nYou audit tables.\n")
                        .withText(".pipewright/commands/audit.md", "---\nagent: auditor\n---\nAudit $1.\n")
                        .withText("models/stg_sales.sql", "select sale_id, shop, cents / 100 as amount\nfrom sales\n")
                        .withText(
                                "models/takings.sql",
                                "select shop, count(distinct sale_id) as sales, sum(amount) as total\nfrom stg_sales\ngroup by shop\n")
                        .withText("before/sales.csv", csv("sale_id,shop,cents", 20, row))
                        .withText("today/sales.csv", csv("sale_id,shop,cents", 24, row)),
                folder.resolve(name));
        repo.git("tag", "good");
        return repo;
    }

    /** Part of a model moves into a new one, and is got wrong there. There is nothing in it to undo. */
    static Repo badlyExtracted(String name, Path folder) {
        return change(
                healthy(name, folder),
                Tree.empty()
                        .withText(
                                "models/base_sales.sql",
                                "select sale_id, shop, from_cents(cents) as amount\nfrom sales\n")
                        .withText("models/stg_sales.sql", "select sale_id, shop, amount\nfrom base_sales\n"));
    }

    static Repo movedIntoJson(String name, Path folder) {
        return deliver(
                healthy(name, folder),
                "sale_id,shop,payment",
                id -> "%d,%s%d,\"{\"\"net\"\": %d, \"\"gross\"\": %d}\""
                        .formatted(id, CANARY, id % 3, 100 * id, 125 * id));
    }

    static Repo renamed(String name, Path folder) {
        return deliver(
                healthy(name, folder),
                "sale_id,shop,pence",
                id -> "%d,%s%d,%d".formatted(id, CANARY, id % 3, 125 * id));
    }

    static Repo withAHugeSale(String name, Path folder) {
        return deliver(
                healthy(name, folder),
                "sale_id,shop,cents",
                id -> "%d,%s%d,%d".formatted(id, CANARY, id % 3, id == 24 ? 99_000 : 125 * id));
    }

    private static Repo deliver(Repo repo, String header, IntFunction<String> row) {
        return change(repo, Tree.empty().withText("today/sales.csv", csv(header, 24, row)));
    }

    private static Repo change(Repo repo, Tree files) {
        files.writeTo(repo.folder());
        repo.commit("Change the pipeline");
        return repo;
    }

    private static String csv(String header, int rows, IntFunction<String> row) {
        return IntStream.rangeClosed(1, rows).mapToObj(row).collect(joining("\n", header + "\n", "\n"));
    }
}
