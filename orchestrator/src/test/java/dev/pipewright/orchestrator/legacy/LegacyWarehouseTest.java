package dev.pipewright.orchestrator.legacy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LegacyWarehouseTest {
    private static final Path HOME = Path.of(System.getProperty("pipewright.home"));
    private static final Path EXAMPLE = HOME.resolve("examples/migration");

    @Test
    void theExampleExpectsWhatTheLegacyLogicGives() throws IOException {
        Path fresh = Files.createDirectories(HOME.resolve("orchestrator/target/legacy-outputs"));
        Map<String, String> given = new TreeMap<>();
        for (Map.Entry<String, List<Row>> output :
                LegacyWarehouse.outputs(EXAMPLE.resolve("sources")).entrySet()) {
            String csv = Row.csv(output.getValue());
            given.put(output.getKey(), csv);
            Files.writeString(fresh.resolve(output.getKey() + ".csv"), csv);
        }

        assertThat(texts("expected")).as("the files in %s", fresh).isEqualTo(given);
        assertThat(texts("scripts")).containsOnlyKeys(given.keySet());
    }

    private static Map<String, String> texts(String folder) throws IOException {
        Map<String, String> texts = new TreeMap<>();
        try (Stream<Path> files = Files.list(EXAMPLE.resolve(folder))) {
            for (Path file : files.toList()) {
                texts.put(
                        file.getFileName().toString().replaceFirst("\\.\\w+$", ""),
                        Files.readString(file).replace("\r\n", "\n"));
            }
        }
        return texts;
    }
}
