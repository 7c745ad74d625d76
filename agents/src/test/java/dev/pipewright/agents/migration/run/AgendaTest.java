package dev.pipewright.agents.migration.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.assessment.Plan;
import java.util.List;
import org.junit.jupiter.api.Test;

class AgendaTest {
    private static Plan.Step step(String node, boolean hasExpected, List<String> after, List<String> missing) {
        return new Plan.Step(
                node,
                node + ".sql",
                1,
                after,
                missing,
                missing,
                List.of(),
                outputs(node, hasExpected),
                List.of(),
                List.of(),
                null);
    }

    private static List<Plan.Output> outputs(String table, boolean hasExpected) {
        return List.of(new Plan.Output(table, hasExpected ? table : null, List.of()));
    }

    @Test
    void aWitnessVouchesUpToTheNextLegacyOutput() {
        Agenda agenda = new Agenda(
                new Plan(
                        List.of(
                                step("raw", false, List.of(), List.of()),
                                step("checked", true, List.of("raw"), List.of()),
                                step("left", false, List.of("checked"), List.of()),
                                step("right", false, List.of("left"), List.of()),
                                step("mart", true, List.of("right", "left"), List.of()),
                                step("loose", false, List.of("mart"), List.of())),
                        List.of(),
                        List.of()),
                false);

        assertThat(agenda.vouchedFor("mart")).containsExactly("left", "right");
        assertThat(agenda.witnesses("raw")).containsExactly("checked");
        assertThat(agenda.witnesses("loose")).isEmpty();
    }

    @Test
    void aDraftTakesItsPlaceInTheOrderWithoutClosingACycle() {
        Plan plan = new Plan(
                List.of(step("orders", true, List.of(), List.of()), step("mart", true, List.of(), List.of("SALES"))),
                List.of(new Plan.Problem(Plan.Problem.Kind.MISSING_INPUT, List.of("mart"), "sales is missing.")),
                List.of(
                        new Plan.Unconverted(
                                "m_sales", "sales", "sales.sql", List.of("ORDERS", "mart"), outputs("sales", true)),
                        new Plan.Unconverted("m_other", "other", "other.sql", List.of(), outputs("other", false))));

        Agenda drafting = new Agenda(plan, true);

        assertThat(drafting.scripts()).extracting(PlannedScript::node).containsExactly("orders", "mart", "sales");
        assertThat(drafting.after("mart")).containsExactly("sales");
        assertThat(drafting.after("sales")).containsExactly("orders");
        assertThat(drafting.obstacle("mart")).isEmpty();
        assertThat(new Agenda(plan, false).obstacle("mart")).isEqualTo("sales is missing.");
    }

    @Test
    void aReadIsUncheckedUnlessALegacyOutputWasHeldAgainstItsTable() {
        List<String> upstream = List.of("checked", "loose");
        Agenda agenda = new Agenda(
                new Plan(
                        List.of(
                                step("checked", true, List.of(), List.of()),
                                step("loose", false, List.of(), List.of()),
                                step("mart", true, upstream, List.of("checked", "LOOSE", "source"))),
                        List.of(),
                        List.of()),
                false);

        assertThat(agenda.uncheckedReads("mart")).containsExactly("LOOSE");
    }
}
