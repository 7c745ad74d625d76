package dev.pipewright.integrations.spark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers what one running script asks for: its code, its tables and the meaning of its SQL. */
final class ScriptHost {
    private final Job job;
    private final Tree code;
    private final String node;
    private final ScratchTables tables;
    private final ReadsAndWrites readsAndWrites;
    private final StatementRunner statements;
    private String lastSql = "";

    ScriptHost(Job job, Tree code, String node, ScratchTables tables, boolean local) {
        this.job = job;
        this.code = code;
        this.node = node;
        this.tables = tables;
        this.readsAndWrites = new ReadsAndWrites(job, tables, local);
        this.statements = new StatementRunner(job, tables);
    }

    /** Until the script's last message, which it returns. */
    JsonNode serve() {
        while (true) {
            JsonNode call = job.receive();
            if (call.path("call").asText().matches("finished|failed|lost")) {
                return call;
            }
            try {
                job.send(Collections.singletonMap("answer", answer(call)));
            } catch (ScriptFault | BadInputException fault) {
                job.send(Map.of("fault", String.valueOf(fault.getMessage())));
            } catch (Job.OrderFailed raisedInTheScript) {
                // It waits for no answer.
            }
        }
    }

    String lastSql() {
        return lastSql;
    }

    private @Nullable Object answer(JsonNode call) {
        TableName table =
                TableName.of(call.path(call.has("table") ? "table" : "name").asText());
        switch (call.path("call").asText()) {
            case "program" -> {
                return program(call.path("notebook").asText(), Job.texts(call.path("running")));
            }
            case "sql" -> {
                lastSql = call.path("text").asText();
                return statements.run(lastSql, Job.textsByName(call.path("values")));
            }
            case "read" -> {
                return readsAndWrites.read(Chain.of(call.path("chain"), false));
            }
            case "target" -> {
                tables.note("MERGE, UPDATE and DELETE ran as joins on a copy of the table, not on Delta.");
                return tables.target(table).map(View::all).orElse(null);
            }
            case "exists" -> {
                return tables.exists(table);
            }
            case "drop" -> {
                return tables.dropTemporaryView(table);
            }
            case "wrote" -> {
                return wrote();
            }
            case "write" ->
                readsAndWrites.write(
                        Chain.of(call.path("chain"), true),
                        View.of(call.path("view").asText(), call.path("columns")));
            case "view" -> tables.addTemporaryView(table);
            case "note" -> tables.note(call.path("sentence").asText());
            default -> throw new ScriptFault("The bridge has no such call");
        }
        return null;
    }

    /** Asked once the script has ended. A temporary view that is named after it counts. */
    private boolean wrote() {
        TableName own = new TableName("", node);
        if (!tables.wrote() && tables.isTemporaryView(own)) {
            tables.replace(own, tables.define("SELECT * FROM " + SqlText.quoted(node)));
        }
        return tables.wrote();
    }

    private List<String> program(String notebook, List<String> running) {
        String path = Notebook.find(code.paths(), running.isEmpty() ? "" : running.get(running.size() - 1), notebook)
                .orElseThrow(() -> new ScriptFault("Notebook not found: " + notebook));
        if (running.contains(path)) {
            throw new ScriptFault(path + " runs itself");
        }
        return List.of(path, Notebook.program(path, code.text(path)));
    }
}
