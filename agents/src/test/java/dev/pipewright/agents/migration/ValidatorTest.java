package dev.pipewright.agents.migration;

import static dev.pipewright.agents.migration.Shop.fixOf;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Disclosure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ValidatorTest {
    private static final String NAMES = "select customer_id, first_name || last_name as name from customers";
    private static final String LEGACY_NAMES =
            "from (values (1, 'AdaOkafor'), (2, 'Bo'), (3, 'Ruiz'), (4, 'DiWen')) t(customer_id, name)";

    @TempDir
    Path folder;

    private Shop shop;

    @BeforeEach
    void open() {
        shop = new Shop(folder);
    }

    @Test
    void aRightScriptIsRunOnceAndLeftAloneWhateverItsConstructs() {
        shop.script(NAMES)
                .expecting("from (values ('DiWen', 4), (null, 3), (null, 2), ('AdaOkafor', 1)) t(NAME, Customer_Id)");

        Outcome outcome = shop.validator().validate(shop.assignment(), shop.outputs());

        assertThat(outcome.validation().status()).isEqualTo(Status.MATCHES);
        assertThat(outcome.validation().trials()).isOne();
        assertThat(outcome.validation().fix()).isNull();
        assertThat(outcome.outputs()).containsOnlyKeys("report").isEqualTo(Validator.outputsIn(shop.outputs()));
    }

    @Test
    void aLookupsLostPeriodTakesThePlaceOfKeepingItsLastMatch() {
        String join = "select j.job, r.rate from jobs j left join rates r on r.part = j.part";
        shop.input(
                        "jobs",
                        "select i as job, i % 4 as part, date '2024-01-01' + (i * 9)::int as run_on from range(40) t(i)")
                .input("rates", """
                        select part, date '2024-01-01' + (turn * 60)::int as valid_from,
                            if(turn < 2, date '2024-01-01' + (turn * 60 + 59)::int, date '9999-12-31') as valid_to, part * 10 + turn as rate
                        from range(4) p(part), range(3) t(turn)""")
                .expecting(join + " and j.run_on between r.valid_from and r.valid_to");

        assertThat(Shop.fixOf(shop.script(join).validate()).changes())
                .singleElement()
                .asString()
                .contains("between r.valid_from");
    }

    @Test
    void aRepeatedRowOrAnExtraColumnIsADifference() {
        shop.expecting("select 1 as one");

        assertThat(shop.script("select 1 as one from range(2)").validate().summary())
                .contains("1 of the script's 2 have no partner");
        assertThat(shop.script("select 1 as one, 2 as two").validate().summary())
                .contains("only one side has two");
    }

    @Test
    void aCheckThatTheLegacyOutputFailsTooIsReported() {
        Validation validation = shop.script(NAMES)
                .expecting(NAMES)
                .file(
                        PipelineConfig.FILE,
                        "kind: sql\nsources: data\nchecks:\n  report: [{test: not_null, column: name}, {test: unique, column: customer_id}]")
                .validate();

        assertThat(validation.status()).isEqualTo(Status.MATCHES);
        assertThat(validation.notes()).singleElement().asString().startsWith("The check not_null(name) fails");
    }

    @Test
    void withoutALegacyOutputNothingIsProven() {
        Outcome outcome = shop.script(NAMES).validator().validate(shop.assignment(), shop.outputs());

        assertThat(outcome.validation().status()).isEqualTo(Status.ESCALATED);
        assertThat(outcome.validation().summary()).contains("nothing could be proven");
        assertThat(outcome.outputs()).containsOnlyKeys("report");
    }

    @Test
    void aDamagedLegacyOutputIsNamedAndTriedAgain() throws IOException {
        Validation validation = shop.script(NAMES)
                .expectingFile(Files.writeString(folder.resolve("report.parquet"), "PAR1"))
                .validate();

        assertThat(validation.status()).isEqualTo(Status.ESCALATED);
        assertThat(validation.summary())
                .contains("Cannot read expected/report.parquet")
                .doesNotContain("‹");
        assertThat(shop.validator().holds(validation, shop.assignment())).isFalse();
    }

    @Test
    void anEscalationSaysWhatStillDiffersAndMarksItsValues() {
        Validation validation = shop.script(
                        "select customer_id, first_name || last_name as name, 'north, east' as region from customers")
                .expecting("select *, if(customer_id = 2, null, 'Lagos') as region from (" + LEGACY_NAMES + ")")
                .validate();

        assertThat(validation.status()).isEqualTo(Status.ESCALATED);
        assertThat(requireNonNull(validation.before().get("report")).differingColumns())
                .containsOnlyKeys("name", "region");
        Difference after = requireNonNull(validation.after().get("report"));
        assertThat(after.differingColumns()).containsOnlyKeys("region");
        assertThat(after.samples().stream().map(Disclosure.MASKED::apply))
                .containsOnly(
                        "changed customer_id=‹masked›: region=‹masked› -> ‹masked›",
                        "changed customer_id=‹masked›: region=NULL -> ‹masked›");
        assertThat(validation.findings().get(0).verdict()).isEqualTo(Lead.Verdict.HELPED);
        assertThat(validation.nextStep()).contains("how it computes region", "closest attempt");
        assertThat(validation.notes()).anyMatch(note -> note.startsWith("No language model was used"));
        assertThat(Json.read(Json.write(validation), Validation.class)).isEqualTo(validation);
    }

    @Test
    void theStepsCanBeTakenOneByOne() {
        shop.script("""
                -- Each customer's name.
                with named as (
                    select customer_id, first_name || last_name as name from customers
                ), coded as (
                    select *, 'C' || customer_id::varchar || 'x' as code from named
                )
                select customer_id, name, code from coded
                """).expecting("select *, concat('C', customer_id, 'x') as code from (" + LEGACY_NAMES + ")");

        try (Examination examination = shop.validator().examine(shop.assignment(), shop.outputs())) {
            assertThat(examination.needsTesting()).isTrue();
            assertThat(examination.page())
                    .contains(
                            "Each customer's name.",
                            "| named |",
                            "| name | VARCHAR | customers.first_name, customers.last_name |");
            assertThat(examination.recognize())
                    .extracting(SuspectComponent::name)
                    .startsWith("named", "coded");
            SuspectComponent named = examination.recognize().get(0);
            assertThat(named.knownIssues()).contains("concat-null");
            assertThat(examination.analyse(named))
                    .isEqualTo(new SuspectComponent.Analysis(true, "It feeds name, where values differ."));
            assertThat(examination.analyse(examination.recognize().get(1)).valid())
                    .isFalse();

            Validation validation = examination.test().validation();
            assertThat(fixOf(validation).text()).contains("'C' || customer_id::varchar || 'x'");
            assertThat(validation.findings())
                    .filteredOn(lead -> lead.verdict() == Lead.Verdict.FIXED)
                    .extracting(Lead::component, Lead::line)
                    .containsExactly(tuple("named", 3));
        }
    }

    @Test
    void aFixKeepsTheEncodingAndTheLineEnds() {
        String script = "-- Größe\r\nselect 1 + 1 as size\r\n";
        Validation validation = shop.script(("\uFEFF" + script).getBytes(UTF_16LE))
                .pattern("sum", "1 + 1", "3")
                .expecting("select 3 as size")
                .validate();

        assertThat(shop.code().withText(Shop.PATH, fixOf(validation).text()).bytes(Shop.PATH))
                .isEqualTo(("\uFEFF" + script.replace("1 + 1", "3")).getBytes(UTF_16LE));
        assertThat(validation.needsReview()).isFalse();
    }

    @Test
    void aPersonsTextIsJudgedAndNotSearchedFrom() {
        shop.script(NAMES).expecting(LEGACY_NAMES);

        try (Examination examination = shop.validator().examine(shop.assignment(), shop.outputs())) {
            assertThat(fixOf(examination
                                    .prove("select customer_id, concat(first_name, last_name) as name from customers")
                                    .validation())
                            .needsReview())
                    .isTrue();
            assertThat(examination.prove(NAMES + " where true").validation().status())
                    .isEqualTo(Status.ESCALATED);
            assertThat(examination
                            .prove("from 'expected/report.parquet'")
                            .validation()
                            .summary())
                    .contains("gate refuses");
        }
    }

    @Test
    void aResultHoldsUntilWhatItRestsOnChanges() {
        Validation validation = shop.script(NAMES).expecting(NAMES).validate();
        BooleanSupplier holds = () -> shop.validator().holds(validation, shop.assignment());

        shop.file("models/other.sql", "select 1")
                .pattern("new", "a + b", "a - b")
                .expecting(NAMES);
        assertThat(holds.getAsBoolean()).isTrue();
        shop.script(NAMES + " ");
        assertThat(holds.getAsBoolean()).isFalse();
        shop.script(NAMES).file(PipelineConfig.FILE, "kind: sql\nsources: data\nparameters: {DAY: x}");
        assertThat(holds.getAsBoolean()).isFalse();
        shop.file(PipelineConfig.FILE, "kind: sql\nsources: data").expecting(LEGACY_NAMES);
        assertThat(holds.getAsBoolean()).isFalse();
        shop.expecting(NAMES).input("customers", "from customers limit 3");
        assertThat(holds.getAsBoolean()).isFalse();
    }

    @Test
    void anEscalationIsTriedAgainWithANewKnownIssue() {
        Validation validation = shop.script("select 1 + 1 as size")
                .expecting("select 3 as size")
                .validate();

        assertThat(shop.validator().holds(validation, shop.assignment())).isTrue();
        assertThat(shop.pattern("sum", "1 + 1", "3").validator().holds(validation, shop.assignment()))
                .isFalse();
    }

    @Test
    void aClockColumnIsNamedAsWhatCannotMatch() {
        Validation validation = shop.script("select 1 as id, now()::timestamp as loaded")
                .expecting("select 1 as id, timestamp '2020-01-01 10:00:00' as loaded")
                .validate();

        assertThat(validation.nextStep()).startsWith("Two runs give other values in loaded");
    }

    @Test
    void aMatchThatDoesNotRepeatIsNotProven() {
        shop.script("select random() < 2 as drawn").expecting("select true as drawn");
        assertThat(shop.validate().notes()).anyMatch(note -> note.contains("matched in 4 runs"));

        try (Subject subject = shop.subject()) {
            Trial real = subject.trials().of("select random() > 2 as drawn");
            Trial lucky = new Trial(real.text(), real.result(), real.distance(), true);
            assertThat(subject.repeatability()
                            .ofFix(new Solution(
                                    Solution.Author.RULES, lucky, subject.trials(), List.of(), List.of(), List.of()))
                            .holds())
                    .isFalse();
        }
    }

    @Test
    void aFixThatRestsOnTheOrderOfRowsWaitsForReview() {
        Validation validation = shop.script("select max(order_id) as chosen from orders")
                .pattern("first", "max(${x})", "first(${x})")
                .expecting("select 101 as chosen")
                .validate();

        assertThat(fixOf(validation).needsReview()).isTrue();
        assertThat(validation.notes()).anyMatch(note -> note.contains("today's order"));
    }

    @Test
    void aScriptDependsOnWhatItIncludesAndOnNoOtherScript() {
        Tree code = Tree.empty()
                .withText("jobs/load.py", "# MAGIC %run\n# MAGIC ./shared/setup\n\nspark.table('upstream')")
                .withText("jobs/shared/setup.py", "from lib import (\n    dates,\n)")
                .withText("lib/dates.py", "day = 1")
                .withText("jobs/upstream.py", "");
        PipelineConfig config = ConfigFile.parse("kind: pyspark\nmodels: jobs\nsources: data");
        Function<Tree, String> digest = tree -> new Includes(tree, config).digestFor("jobs/load.py");

        assertThat(digest.apply(code.withText("jobs/upstream.py", "x = 1"))).isEqualTo(digest.apply(code));
        assertThat(digest.apply(code.withText("lib/dates.py", "day = 2"))).isNotEqualTo(digest.apply(code));
    }

    @Test
    void aRightScriptWhoseFirstRunWasUnluckyIsNotChanged() {
        shop.script("select 1 + 1 as size").pattern("idle", "1 + 1", "2").expecting("select 2 as size");

        assertThat(shop.timingOut(1).validate().status()).isEqualTo(Status.MATCHES);
        assertThat(shop.timingOut(2).validate().notes())
                .anyMatch(note -> note.startsWith("For review: As committed it ran out of time"));
    }

    @Test
    void aDamagedInputIsNamedAndNothingIsTried() throws IOException {
        shop.script(NAMES).expecting(LEGACY_NAMES);
        Files.writeString(requireNonNull(shop.assignment().inputs().get("customers")), "PAR1");

        Validation validation = shop.validate();

        assertThat(validation.summary())
                .startsWith("One of its inputs cannot be read")
                .contains("report.parquet");
        assertThat(Json.write(validation)).doesNotContain("‹", folder.toString());
        assertThat(validation.attempts()).isEmpty();
    }

    @Test
    void anEmptyScriptIsCalledThat() {
        assertThat(shop.script("-- to be converted\n")
                        .expecting(NAMES)
                        .validate()
                        .summary())
                .contains("The script is empty");
    }
}
