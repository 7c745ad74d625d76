package dev.pipewright.orchestrator.mcp;

import dev.pipewright.orchestrator.service.Service;
import java.util.function.Function;

/** Where calls about incidents are answered, since those need the service and its data folder. */
interface Desk {
    /** Either does the work, or has the whole call answered by the process that holds the data folder. */
    String answer(Call call, Function<Service, String> work);

    /** False only when it is certain that no incident was ever stored. */
    default boolean mayHaveIncidents() {
        return true;
    }
}
