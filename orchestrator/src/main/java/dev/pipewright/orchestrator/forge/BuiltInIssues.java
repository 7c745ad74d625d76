package dev.pipewright.orchestrator.forge;

import static dev.pipewright.orchestrator.storage.Tables.storable;

import dev.pipewright.events.Digest;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issues;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Tables;
import java.util.List;

/** The issues in our own database: the built-in forge's, and our record of a hosted one's. */
public record BuiltInIssues(Database database) implements Issues {
    @Override
    public long ensure(String incident, String marker, String title, String body) {
        return database.write(tables -> {
            long number = store(tables, incident, marker, title, body);
            new ItemRows(tables.handle()).issueChanged(number);
            return number;
        });
    }

    /** Updates first: an insert that conflicts would still use up a number. */
    private static long store(Tables tables, String incident, String marker, String title, String body) {
        return tables.handle()
                .select(
                        "update issues set title = ?, body = ? where incident = ? and marker = ? returning number",
                        storable(title),
                        storable(body),
                        incident,
                        storable(marker))
                .mapTo(Long.class)
                .findOne()
                .orElseGet(() -> tables.handle()
                        .select(
                                "insert into issues (incident, marker, title, body, status) values (?, ?, ?, ?, 'OPEN') returning number",
                                incident,
                                storable(marker),
                                storable(title),
                                storable(body))
                        .mapTo(Long.class)
                        .one());
    }

    @Override
    public void label(long number, Issue.Status status) {
        database.change(tables -> label(tables, number, status));
    }

    static void label(Tables tables, long number, Issue.Status status) {
        tables.handle().execute("update issues set status = ? where number = ?", status.name(), number);
        new ItemRows(tables.handle()).issueChanged(number);
    }

    @Override
    public void comment(long number, String markdown) {
        database.change(tables -> {
            tables.handle()
                    .execute(
                            "insert into issue_comments (issue, digest, body) values (?, ?, ?) on conflict do nothing",
                            number,
                            Digest.of(markdown),
                            storable(markdown));
            new ItemRows(tables.handle()).issueChanged(number);
        });
    }

    @Override
    public List<Issue> of(String incident) {
        return database.read(tables -> tables.handle()
                .select(
                        "select *, array(select body from issue_comments where issue = number order by id) as comments from issues where incident = ? order by number",
                        incident)
                .map((row, context) -> new Issue(
                        row.getLong("number"),
                        incident,
                        row.getString("marker"),
                        row.getString("title"),
                        row.getString("body"),
                        Issue.Status.valueOf(row.getString("status")),
                        List.of((String[]) row.getArray("comments").getArray())))
                .list());
    }
}
