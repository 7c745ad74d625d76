package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.InputChange;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PythonModelTest {
    private static final String MODEL = """
            def model(dbt, session):
                # dbt.source("raw", "weights")
                pets = dbt.ref("pets").df()
                return dbt.source("raw", 'weights')%s.aggregate("max(grams)")
            """;

    @Test
    void theChangedInputGetsItsOldShapeWhereItIsRead() {
        assertThat(adapted(new ColumnChange("grams", "net \"g\"", null), false))
                .isEqualTo(MODEL.formatted(".project(\"* rename (\\\"net \\\"\\\"g\\\"\\\"\\\" as grams)\")"));
        assertThat(adapted(new ColumnChange("grams", "grams", value -> "cast(" + value + " as int)"), true))
                .isEqualTo(MODEL.formatted(".distinct().project(\"* replace (cast(grams as int) as grams)\")"));
    }

    @Test
    void aNameThatHoldsJinjaIsNotWritten() {
        assertThat(adapted(new ColumnChange("grams", "{{ 1 }}", null), false)).isEqualTo(MODEL.formatted(""));
    }

    private static String adapted(ColumnChange column, boolean repeated) {
        return PythonModel.adapt(
                MODEL.formatted(""),
                new Graph(List.of(source("weights"), source("pets"))),
                relation -> Optional.of(List.of("id", "grams")),
                relation -> Optional.of(List.of("id", column.readFrom())),
                List.of(new InputChange("weights", null, List.of(column), repeated)));
    }

    private static Node source(String name) {
        return new Node(name, Node.Role.SOURCE, name, null, "", List.of(), List.of(), List.of());
    }
}
