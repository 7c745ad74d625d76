package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Project;
import java.util.List;

/** A scratch copy, the warehouse that it builds in, and the time that it has. */
record Session(Workspace workspace, Warehouse warehouse, DbtCommand command, Project place, Deadline deadline)
        implements AutoCloseable {
    Invocation dbt(List<String> arguments) {
        return command.run(workspace, warehouse.target(), warehouse.sockets(), deadline, arguments);
    }

    DataFiles files(Inputs inputs) {
        return new DataFiles(workspace, place, inputs);
    }

    @Override
    public void close() {
        try (workspace) {
            warehouse.close();
        }
    }
}
