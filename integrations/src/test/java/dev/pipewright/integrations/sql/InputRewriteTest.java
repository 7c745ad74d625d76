package dev.pipewright.integrations.sql;

import static dev.pipewright.integrations.sql.QueryTest.SHOP;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the edits look like. {@link RewriteOnDuckDbTest} checks what they compute. */
class InputRewriteTest {
    private static final ColumnChange RENAMED = new ColumnChange("amount", "cents", null);
    private static final ColumnChange AS_TEXT = new ColumnChange("amount", "amount", value -> "parse(" + value + ")");

    private static List<String> rewrite(String text, Dialect dialect, ColumnChange column) {
        return rewrite(text, dialect, new InputChange("orders", null, List.of(column), false));
    }

    private static List<String> rewrite(String text, Dialect dialect, InputChange change) {
        return InputRewrite.candidates(text, SHOP, relation -> Optional.empty(), List.of(change), dialect);
    }

    /** The first candidate, having checked that a second pass leaves it alone. */
    private static String first(String text, InputChange change) {
        String rewritten = rewrite(text, Dialect.DUCKDB, change).get(0);
        assertThat(rewrite(rewritten, Dialect.DUCKDB, change).get(0)).isEqualTo(rewritten);
        return rewritten;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            SELECT id, amount /* amount */ FROM orders ORDER BY amount | SELECT id, cents AS amount /* amount */ FROM orders ORDER BY amount
            with s as (from orders) select s."amount" v, 'amount' w from s | with s as (from orders) select s."cents" v, 'amount' w from s
            with s as (select amount from orders) select amount from s | with s as (select cents as amount from orders) select amount from s
            select id as cents from orders order by amount | select id as cents from orders order by orders.cents
            select {{ f('amount') }} as v from {{ ref('orders') }} | select {{ f('cents') }} as v from {{ ref('orders') }}
            select * from orders | select * rename (cents as amount) from orders
            select * from orders o where amount > 0 | select * from (select * rename (cents as amount) from orders) o where amount > 0
            select {{ dbt_utils.star(ref('orders'), except=['id']) }} from {{ ref('orders') }} | select customer_id, cents as amount, status from {{ ref('orders') }}
            """)
    void followsARename(String text, String rewritten) {
        assertThat(first(text, new InputChange("orders", null, List.of(RENAMED), false)))
                .isEqualTo(rewritten);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            select o.amount from orders o where amount > 0 | select parse(o.amount) as amount from orders o where parse(amount) > 0
            select * from orders | select * replace (parse(amount) as amount) from orders
            """)
    void convertsValues(String text, String rewritten) {
        assertThat(first(text, new InputChange("orders", null, List.of(AS_TEXT), false)))
                .isEqualTo(rewritten);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            select * from orders | select distinct * from orders
            select id as k, amount from orders | select distinct id as k, amount from orders
            select amount from orders | select amount from (select distinct * from orders) as orders
            select id, count(*) over () n from orders o | select id, count(*) over () n from (select distinct * from orders) o
            """)
    void dropsOnlyCopiesOfSourceRows(String text, String rewritten) {
        assertThat(first(text, new InputChange("orders", null, List.of(), true, List.of("id"))))
                .isEqualTo(rewritten);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            select id from raw.orders -- orders | select id from raw.sales -- orders
            select orders.id from {{ ref("orders") }} | select orders.id from {{ ref("sales") }} as orders
            with orders as (from orders) select orders.id from orders | with orders as (from sales) select orders.id from orders
            """)
    void followsARenamedTable(String text, String rewritten) {
        assertThat(rewrite(text, Dialect.DUCKDB, new InputChange("orders", "sales", List.of(), false)))
                .containsExactly(rewritten);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            select amount from orders o join scores s using (customer_id) | select o.amount from orders o join scores s using (customer_id)
            select score from orders natural join scores | select score from orders join scores using (customer_id)
            select id from orders where exists (from scores where score > amount) | select id from orders where exists (from scores where score > orders.amount)
            """)
    void keepsANewColumnFromCapturingNames(String text, String rewritten) {
        Catalog after = Catalog.of(Map.of("scores", List.of("customer_id", "score", "amount")));
        assertThat(InputRewrite.candidates(text, SHOP, after, List.of(), Dialect.DUCKDB)
                        .get(0))
                .isEqualTo(rewritten);
    }

    @Test
    void leavesAModelThatIsNotConcerned() {
        String text =
                "with s as (select * from orders) select id as amount, {{ dbt.f('status') }} as g from s order by amount";
        assertThat(rewrite(text, Dialect.DUCKDB, RENAMED)).containsExactly(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"with_vat('high')", "var('price_column')", "dbt_shop.gross()", "dbt.concat(var('parts'))"})
    void offersTheOldShapeSecondWhereJinjaMayNameTheColumn(String call) {
        String text = "with s as (select * from orders) select {{ " + call + " }} as g from s";
        assertThat(rewrite(text, Dialect.DUCKDB, RENAMED))
                .containsExactly(text, text.replace("*", "* rename (cents as amount)"));
    }

    @Test
    void offersTheOldShapeSecondWhereALoopOverAVariableMayNameTheColumn() {
        String text =
                "with s as (select * from orders) select {% for c in var('kept') %}{{ c }}, {% endfor %} id from s";
        assertThat(rewrite(text, Dialect.DUCKDB, RENAMED))
                .containsExactly(text, text.replace("*", "* rename (cents as amount)"));
    }

    @Test
    void offersTheOldShapeLastAndKeepsLineEnds() {
        String text = "with s as (\r\n  select\r\n    *\r\n  from orders\r\n)\r\nselect amount from s";
        assertThat(rewrite(text, Dialect.POSTGRES, new ColumnChange("amount", "Cents", null)))
                .containsExactly(
                        text.replace("amount", "\"Cents\" as amount"),
                        text.replace("*", "id,\r\n    customer_id,\r\n    \"Cents\" as amount,\r\n    status"));
    }

    @Test
    void convertsOnceWhatWouldBeRepeatedTooOften() {
        ColumnChange wordy = new ColumnChange(
                "amount",
                "amount",
                value -> "cast(replace(replace(" + value + ", '$', ''), ',', '') as decimal(18, 2))");
        String text = "select amount, amount * 2 as twice from orders where amount > 0";
        assertThat(rewrite(text, Dialect.DUCKDB, wordy).get(0)).containsOnlyOnce("cast(");
    }

    @Test
    void worksFromTokensOnAnotherEnginesSql() {
        assertThat(rewrite("select top 3 amount from dbo.orders o", Dialect.STANDARD, RENAMED))
                .containsExactly(
                        "select top 3 amount from (select id, customer_id, cents as amount, status from dbo.orders) o");
    }

    @Test
    void damagedModelsAlwaysGetCandidates() throws IOException {
        Random random = new Random(7);
        List<InputChange> changes = List.of(new InputChange(
                "orders", "sales", List.of(RENAMED, new ColumnChange("id", "id", value -> "f(" + value + ")")), true));
        for (var model : RewriteOnDuckDbTest.models().toList()) {
            for (int round = 0; round < Integer.getInteger("pipewright.faults", 3); round++) {
                List<Token> tokens = new ArrayList<>(Tokens.of(model.getPayload()));
                tokens.set(random.nextInt(tokens.size()), tokens.get(random.nextInt(tokens.size())));
                String text = tokens.stream().map(Token::text).collect(joining());
                assertThat(InputRewrite.candidates(text, SHOP, relation -> Optional.empty(), changes, Dialect.DUCKDB))
                        .as(text)
                        .hasSizeBetween(1, 3)
                        .doesNotHaveDuplicates();
            }
        }
    }
}
