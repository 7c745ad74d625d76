package dev.pipewright.orchestrator.storage;

import org.jdbi.v3.core.Handle;

/** Whether anything has happened. */
public record Activity(Handle handle) {
    /** Changes whenever something that the pages show may have. It reads only what is open or indexed, so it stays cheap. */
    public String stamp() {
        return handle.select("""
                select md5(concat_ws('/',
                    (select max(id) from audit),
                    (select max(id) from signals where grouped),
                    (select sum(xmin::text::bigint) from incidents where is_open),
                    (select sum(id) from tasks),
                    (select sum(id) from forge_events),
                    (select max(written_at) from dossier_entries where incident in (select incident from tasks))))""").mapTo(String.class).one();
    }
}
