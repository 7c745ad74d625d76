package dev.pipewright.agents.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Remedy;
import java.util.List;
import org.junit.jupiter.api.Test;

class ObstaclesTest extends ClinicTest {
    @Test
    void aNameThatHoldsJinjaIsSaidToBeWhyNothingWasWritten() {
        Investigation investigation = clinic.investigate();

        assertThat(Obstacles.to(readingFeeFrom("{{ price }}"), investigation))
                .singleElement()
                .asString()
                .contains("visits.fee holds Jinja");
        assertThat(Obstacles.to(readingFeeFrom("price"), investigation)).isEmpty();
    }

    private static List<Remedy> readingFeeFrom(String name) {
        return List.of(new Remedy("Read it", new Remedy.ReadColumn("visits", "fee", name, null), false));
    }
}
