package dev.pipewright.orchestrator.storage;

import dev.pipewright.agents.dossier.Clerk;
import dev.pipewright.agents.dossier.Dossier;
import dev.pipewright.agents.dossier.Entry;
import dev.pipewright.events.Json;
import org.jdbi.v3.core.Handle;

/** The incidents' dossiers. */
public record Dossiers(Handle handle) {
    /** Attempts of earlier rounds stay in the table, but an incident that is retried for weeks must not swamp its page. */
    private static final int MAX_ATTEMPTS_READ = 40;

    public static Clerk clerk(Database database) {
        return new Clerk(
                (incident, entry) -> database.change(tables -> new Dossiers(tables.handle()).put(incident, entry)));
    }

    /** A slow task of an earlier round does not overwrite a later one's entry. */
    public void put(String incident, Entry entry) {
        handle.execute("""
                insert into dossier_entries (incident, key, round, entry) values (?, ?, ?, ?)
                on conflict (incident, key) do update
                set round = excluded.round, entry = excluded.entry, written_at = excluded.written_at
                where excluded.round >= dossier_entries.round""", incident, entry.key(), entry.round(), Json.write(entry));
    }

    public Dossier of(String incident) {
        return new Dossier(handle.select("""
                        select entry from dossier_entries where incident = ?
                        order by key like 'attempt %', written_at desc limit ?""", Tables.storable(incident), MAX_ATTEMPTS_READ + 2)
                .mapTo(String.class)
                .map(entry -> Json.read(entry, Entry.class))
                .list());
    }
}
