package dev.pipewright.integrations.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The program that runs in the sandbox: it answers statements from its standard input until that ends. */
final class DuckWorker {
    /** All of our code that it needs. */
    static final List<Class<?>> CLASSES = List.of(DuckWorker.class, Engine.class, LocalEngine.class, Rows.class);

    static final int EXECUTE = 0;
    static final int QUERY = 1;
    private static final int LONGEST_TEXT = 16 << 20;

    private DuckWorker() {}

    /** Takes the database's file. An answer is an error's text; or null, the width, the height, the names and the values. */
    public static void main(String[] arguments) throws IOException, SQLException {
        DataInputStream in = new DataInputStream(System.in);
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(System.out));
        try (Engine engine = LocalEngine.open(arguments[0], arguments[0] + ".spill")) {
            for (int kind = in.read(); kind >= 0; kind = in.read()) {
                int seconds = in.readInt();
                String sql = String.valueOf(read(in));
                try {
                    if (kind == EXECUTE) {
                        engine.execute(sql, seconds);
                    }
                    write(out, kind == EXECUTE ? new Rows(List.of(), List.of()) : engine.query(sql, seconds));
                } catch (SQLException e) {
                    write(out, String.valueOf(e.getMessage()));
                }
                out.flush();
            }
        }
    }

    private static void write(DataOutputStream out, Rows rows) throws IOException {
        write(out, (String) null);
        out.writeInt(rows.columns().size());
        out.writeInt(rows.values().size());
        for (String name : rows.columns()) {
            write(out, name);
        }
        for (List<@Nullable String> row : rows.values()) {
            for (String value : row) {
                write(out, value);
            }
        }
    }

    static void write(DataOutputStream out, @Nullable String text) throws IOException {
        byte[] bytes = text == null ? new byte[0] : text.getBytes(UTF_8);
        out.writeInt(text == null ? -1 : bytes.length);
        out.write(bytes);
    }

    static @Nullable String read(DataInputStream in) throws IOException {
        int length = in.readInt();
        if (length > LONGEST_TEXT) {
            throw new IOException("a text of " + length + " bytes is too long");
        }
        return length < 0 ? null : new String(in.readNBytes(length), UTF_8);
    }
}
