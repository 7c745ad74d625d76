package dev.pipewright.integrations.data;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.duckdb.DuckDBDriver;

/** DuckDB in this process. */
record LocalEngine(Connection connection) implements Engine {
    static LocalEngine open(String location, String spillFolder) throws SQLException {
        Properties settings = new Properties();
        settings.setProperty("autoinstall_known_extensions", "false");
        settings.setProperty("temp_directory", spillFolder);
        return new LocalEngine(new DuckDBDriver().connect("jdbc:duckdb:" + location, settings));
    }

    @Override
    public void execute(String sql, int seconds) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(seconds);
            statement.execute(sql);
        }
    }

    @Override
    public Rows query(String sql, int seconds) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(seconds);
            try (ResultSet result = statement.executeQuery(sql)) {
                return Rows.of(result);
            }
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
