package dev.pipewright.orchestrator.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFolderTest {
    @TempDir
    Path folder;

    @Test
    void anEmptiedTokenIsReplacedAndNeverBlank() throws IOException {
        try (DataFolder data = new DataFolder(folder)) {
            String first = data.secret("token");
            assertThat(data.secret("token")).isEqualTo(first);

            Files.writeString(folder.resolve("token"), "\n");

            assertThat(data.secret("token")).hasSameSizeAs(first).isNotEqualTo(first);
        }
    }

    @Test
    void aFolderThatWasThereIsClosedToOthers() throws IOException {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));

        new DataFolder(folder).close();

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
                .isEqualTo("rwxr-x---");
    }
}
