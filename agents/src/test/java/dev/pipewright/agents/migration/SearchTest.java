package dev.pipewright.agents.migration;

import static dev.pipewright.agents.migration.Shop.fixOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.scripts.ScriptResult;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults that mask each other, among innocent code of the same look. */
class SearchTest {
    @TempDir
    Path folder;

    private Shop shop;

    @BeforeEach
    void open() {
        shop = new Shop(folder);
    }

    private static List<String> mended(Validation validation) {
        fixOf(validation);
        return validation.findings().stream()
                .filter(lead -> lead.verdict() == Lead.Verdict.FIXED)
                .map(lead -> lead.knownIssue() + " " + lead.line())
                .toList();
    }

    @Test
    void anErrorHidesAJoinThatHidesAValue() {
        Validation validation = shop.script("""
                select o.order_id,
                    nvl(o.channel, 'none') as channel,
                    c.first_name || o.order_id::varchar as label,
                    c.first_name || c.last_name as name
                from orders o
                join (from customers where first_name is not null) c on c.customer_id = o.customer_id
                """).expecting("""
                from (values (101, 'web', 'Ada101', 'AdaOkafor'), (102, 'none', 'Ada102', 'AdaOkafor'), (103, 'shop', 'Bo103', null),
                    (104, 'web', '104', null), (105, 'shop', '105', null), (106, 'none', '106', null)) t(order_id, channel, label, name)""").validate();

        assertThat(mended(validation)).containsExactly("legacy-function 2", "concat-null 3", "join-type 6");
        assertThat(validation.attempts())
                .last()
                .satisfies(last ->
                        assertThat(last.text()).isEqualTo(fixOf(validation).text()));
    }

    @Test
    void aLookupsAlternativesAreAllTriedAndItsGuessWaitsForReview() {
        Validation validation = shop.input(
                        "rates",
                        "from (values (1, 0.1, date '2024-03-01'), (1, 0.3, date '2024-01-01'), (2, 0.2, date '2024-01-01'), (2, 0.5, date '2024-02-01')) t(customer_id, rate, valid_from)")
                .script(
                        "select c.customer_id, r.rate from customers c left join rates r on r.customer_id = c.customer_id")
                .expecting("from (values (1, 0.1), (2, 0.5), (3, null), (4, null)) t(customer_id, rate)")
                .validate();

        assertThat(mended(validation)).containsExactly("lookup-multiple-match 1");
        assertThat(validation.needsReview()).isTrue();
    }

    @Test
    void twoFaultsThatSpoilTheSameValuesAreMendedTogether() {
        Validation validation = shop.script(
                        "select order_id,\n order_id * 2\n + 5 as score,\n order_id * 2 as twice from orders")
                .pattern("factor", "${x} * 2", "${x} * 3")
                .pattern("offset", "+ 5", "+ 70")
                .expecting("select order_id, order_id * 3 + 70 as score, order_id * 2 as twice from orders")
                .validate();

        assertThat(mended(validation)).containsExactly("factor 2", "offset 3");
    }

    @Test
    void changesThatEachDoNothingAloneAreTriedTogether() {
        Validation validation = shop.script(
                        "select order_id from orders\nwhere order_id < 104\nand order_id <= 103\nand order_id > 0")
                .pattern("one", "order_id < 104", "order_id < 106")
                .pattern("other", "order_id <= 103", "order_id <= 105")
                .pattern("idle", "order_id > 0", "order_id > 1")
                .expecting("select order_id from orders where order_id < 106")
                .validate();

        assertThat(mended(validation)).containsExactly("one 2", "other 3");
    }

    @Test
    void aChangeMayMakeThingsWorseBeforeTheNextMendsThem() {
        Validation validation = shop.script(
                        "select id from range(100) t(id)\nwhere id < 10\nand id not between 500 and 600")
                .pattern("wider", "id < 10", "id < 100")
                .pattern("gap", "between 500 and 600", "between 9 and 97")
                .expecting("select id from range(100) t(id) where id not between 9 and 97")
                .pattern("astray", "range(100)", "range(8)")
                .validate();

        assertThat(mended(validation)).containsExactly("wider 2", "gap 3");
    }

    @Test
    void aChangeThatHelpedAtFirstIsTakenBack() {
        Validation validation = shop.script("select id from range(10) t(id)\nwhere id <> 99\nand id < 10")
                .pattern("hasty", "id <> 99", "id <> 9")
                .pattern("right", "id < 10", "id < 7")
                .expecting("from range(7) t(id)")
                .validate();

        assertThat(validation.attempts().get(0).text()).contains("id <> 9\n");
        assertThat(mended(validation)).containsExactly("right 3");
    }

    @Test
    void twoChangesThatMakeUpForEachOtherGiveWayToTheOneThatIsMeant() {
        String script = """
                select o.order_id, r.region, s.size
                from orders o
                join customers c on c.customer_id = o.customer_id
                join regions r on r.customer_id = c.customer_id
                left join sizes s on s.customer_id = o.customer_id
                """;
        String right = script.replace("join regions", "left join regions");

        Validation validation = shop.input("regions", "select 2 as customer_id, 'north' as region")
                .input("sizes", "select customer_id, customer_id * 10 as size from customers")
                .script(script)
                .expecting(right)
                .validate();

        assertThat(fixOf(validation).text()).isEqualTo(right);
        assertThat(validation.attempts().get(0).text()).contains("left join customers");
    }

    @Test
    void threeChangesThatCancelOutAreTakenBack() {
        shop.script("select id, id * 2 as score from range(100) t(id)\nwhere id < 0\n + 10\n + 20\n + 30")
                .pattern("meant", "id * 2", "id * 3")
                .pattern("up", "+ 10", "+ 12")
                .pattern("down", "+ 20", "+ 19")
                .pattern("further", "+ 30", "+ 29")
                .expecting("select id, id * 3 as score from range(60) t(id)");

        try (Subject subject = shop.subject()) {
            Variants variants = subject.variants(subject.text());
            Variant all = variants.of(variants.options(variants.original()).stream()
                    .filter(option -> option.site().knownIssue().matches("meant|up|down|further"))
                    .toList());
            Candidate found = new Candidate(all, subject.trials().of(all.text()));
            Experience experience = new Experience();
            all.applied().forEach(experience::helped);
            assertThat(found.applied()).hasSize(4);
            assertThat(found.trial().matches()).isTrue();

            assertThat(Minimiser.of(variants, subject.trials(), new Search.Result(found, List.of(), experience, ""))
                            .applied())
                    .extracting(option -> option.site().knownIssue())
                    .containsExactly("meant");
        }
    }

    @Test
    void aChangeThatOnlyKeepsOutWhatAnotherLetsInWaitsForReview() {
        shop.script("select id from range(100) t(id)\nwhere id < 10\nand id <> 99")
                .pattern("wider", "id < 10", "id < 20");

        Validation independent = shop.pattern("gap", "id <> 99", "id <> 5")
                .expecting("from range(20) t(id) where id <> 5")
                .validate();
        Validation offsetting = shop.pattern("gap", "id <> 99", "id <> 15")
                .expecting("from range(20) t(id) where id <> 15")
                .validate();

        assertThat(fixOf(independent).needsReview()).isFalse();
        assertThat(fixOf(offsetting).needsReview()).isTrue();
        assertThat(offsetting.notes())
                .anyMatch(note -> note.contains("only keeps out rows that another change lets in"));
    }

    @Test
    void dbtsErrorIsReadBelowItsHeading() {
        String error =
                "Runtime Error in model a (models/a.sql)\n  Catalog Error: no function nvl\n\n  LINE 14:     nvl(x, 0) as x\n     ^";
        Trial trial = new Trial(
                "select\n    nvl(x, 0) as x\nfrom b", ScriptResult.failed(error, 0, List.of()), Distance.NONE, false);

        assertThat(trial.headline()).isEqualTo("Catalog Error: no function nvl");
        assertThat(trial.line()).isEqualTo(2);
    }

    @Test
    void oneErrorAfterAnotherIsProgress() {
        Validation validation = shop.script(
                        "select order_id,\n twice(order_id) as a,\n thrice(order_id) as b,\n twice(amount) as c\nfrom orders")
                .pattern("twice", "twice(${x})", "${x} * 2")
                .pattern("thrice", "thrice(${x})", "${x} * 3")
                .expecting("select order_id, order_id * 2 as a, order_id * 3 as b, amount * 2 as c from orders")
                .validate();

        assertThat(mended(validation)).containsExactly("twice 2", "thrice 3", "twice 4");
    }

    @Test
    void rowsThatAChangeLetsThroughMayMeetAnError() {
        shop.script("select order_id,\n channel::int as code\nfrom orders where order_id % 2 = 7")
                .pattern("filter", "% 2 = 7", "% 2 = 1")
                .pattern("code", "channel::int", "length(channel)")
                .expecting("select order_id, length(channel) as code from orders where order_id % 2 = 1");

        try (Subject subject = shop.subject()) {
            assertThat(RuleRepair.of(subject.variants(subject.text()), subject.trials(), Effort.FRUGAL)
                            .closest()
                            .trial()
                            .matches())
                    .isTrue();
        }
    }

    @Test
    void changesToDifferentColumnsShareATrialAndRightColumnsCostNone() {
        String columns = IntStream.range(0, 12)
                .mapToObj(index -> ",\n first_name || last_name as name" + index)
                .collect(Collectors.joining());
        String legacy = IntStream.range(0, 12)
                .mapToObj(index -> (index % 4 == 0 ? ", concat(first_name, last_name)" : ", first_name || last_name")
                        + " as name" + index)
                .collect(Collectors.joining());

        Validation validation = shop.script("select customer_id" + columns + " from customers")
                .expecting("select customer_id" + legacy + " from customers")
                .validate();

        assertThat(mended(validation)).containsExactly("concat-null 2", "concat-null 6", "concat-null 10");
        // As committed, all three, without each of them, and once more.
        assertThat(validation.trials()).isEqualTo(6);
    }

    @Test
    void theSearchStopsAtItsLimit() {
        shop.script(
                        "select first_name || last_name as name from customers c join orders o on o.customer_id = c.customer_id")
                .expecting("select 'other' as name");

        try (Subject subject = shop.subject()) {
            Search.Result result = new Search(
                            subject.variants(subject.text()),
                            subject.trials(),
                            new Effort(2, 2, 2, Duration.ofMinutes(1), 60))
                    .run();

            assertThat(result.limit()).contains("2 trials");
            assertThat(subject.trials().count()).isEqualTo(3);
        }
    }

    @Test
    void namesAreFollowedThroughPySparkAndTheSqlWithinIt() {
        ColumnFlow flow = new ColumnFlow("""
                net = F.col("gross") - F.col("tax")  # not discount
                a = src.withColumn("rounded", F.round(net, 2)).withColumnRenamed("rounded", "total")
                b = a.select((F.col("total") * 2).alias("twice"), F.col("note").alias("remark")).filter("remark <> ''")
                c = spark.sql("select cast(twice as int) as whole, discount as off from b")
                """);

        assertThat(flow.reach(List.of("TAX")))
                .contains("rounded", "total", "twice", "whole")
                .doesNotContain("remark", "off");
        assertThat(flow.choosesRows(flow.reach(List.of("note")))).isTrue();
        assertThat(flow.choosesRows(flow.reach(List.of("tax", "discount")))).isFalse();
    }
}
