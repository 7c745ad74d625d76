package dev.pipewright.agents.reasoning;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.RowValues;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayersTest {
    @Test
    void aHugeLayerIsCutAndThoseBeyondTheBudgetAreNeverComputed() {
        Layers layers = new Layers(Disclosure.MASKED, 3_000);
        List.of("Log", "Code", "Schemas")
                .forEach(title -> layers.add(title, () -> RowValues.mark("private") + "x".repeat(50_000)));
        layers.add("Profiles", () -> {
            throw new AssertionError("There is no room for it");
        });

        assertThat(layers.toString())
                .contains("# Log", "# Code", "# Schemas", "Left out to save room: Profiles")
                .doesNotContain("private")
                .hasSizeLessThan(3_100);
    }
}
