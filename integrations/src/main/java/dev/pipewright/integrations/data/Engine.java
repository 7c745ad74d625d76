package dev.pipewright.integrations.data;

import java.sql.Connection;
import java.sql.SQLException;

/** The DuckDB behind a {@link Duck}. A time limit of zero seconds is none. */
interface Engine extends AutoCloseable {
    void execute(String sql, int seconds) throws SQLException;

    Rows query(String sql, int seconds) throws SQLException;

    Connection connection();

    @Override
    void close() throws SQLException;
}
