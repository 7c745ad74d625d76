package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequests;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import dev.pipewright.orchestrator.storage.Database;
import java.util.Optional;
import java.util.function.BiConsumer;

/** The merge requests in our own database: the built-in forge's, and our record of a hosted one's. */
public record BuiltInRequests(Database database) implements MergeRequests {
    @Override
    public MergeRequest offer(MergeRequest.Proposal proposal) {
        return database.write(tables -> {
            RequestRows rows = new RequestRows(tables.handle());
            Optional<Row> open = rows.lockOpen(proposal.incident());
            Optional<Row> decided = rows.of(proposal.incident()).stream()
                    // A migration and its scripts have one request after another.
                    .filter(row -> row.request().state() == MergeRequest.State.MERGED
                            && !MigrationIds.isEither(row.incident()))
                    .findFirst()
                    .or(() -> rows.declined(proposal.patch()));
            if (decided.isPresent()) {
                return decided.get().request();
            }
            open.ifPresentOrElse(row -> rows.update(row, proposal), () -> rows.insert(proposal));
            return rows.lockOpen(proposal.incident()).orElseThrow().request();
        });
    }

    @Override
    public Optional<MergeRequest> of(String incident) {
        return database.read(tables -> new RequestRows(tables.handle())
                .of(incident).stream().findFirst().map(Row::request));
    }

    @Override
    public void withdraw(String incident, String reason) {
        changeOpen(incident, (rows, row) -> rows.close(row, MergeRequest.State.WITHDRAWN, Commits.AUTHOR, reason));
    }

    @Override
    public void reconsider(String incident) {
        changeOpen(incident, (rows, row) -> rows.outdate(row, row.gated(), ""));
    }

    void changeOpen(String incident, BiConsumer<RequestRows, Row> change) {
        database.change(tables -> {
            RequestRows rows = new RequestRows(tables.handle());
            rows.lockOpen(incident).ifPresent(row -> change.accept(rows, row));
        });
    }
}
